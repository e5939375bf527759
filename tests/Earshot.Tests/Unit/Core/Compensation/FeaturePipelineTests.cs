using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Tests.Unit.Core.Compensation;

public class FeaturePipelineTests
{
    [Fact]
    public void A_frame_carries_its_noisy_and_compensated_bands_its_cepstra_and_its_noise()
    {
        Utterance utterance = Stages.UtteranceOf(Inputs.DriveWord(2));
        FeatureFrames features = Model.BuiltIn.FrontEnd.CreatePipeline(new RecognizerOptions()).Process(utterance);
        double[] Relative(ReadOnlySpan<short> bandsQ8) =>
            Array.ConvertAll(Stages.FromQ8(bandsQ8), band => band - features[0].LevelQ8 / 256.0);
        short[] cepstraQ5 = new short[Frames.CepstrumCount];

        for (int frame = 20; frame < features.FramesReady - 20; frame++)
        {
            FeatureFrame own = features[frame];
            Model.BuiltIn.FrontEnd.Mfcc.Dct.Apply(own.CompensatedBandsQ8, cepstraQ5);
            Assert.Equal(cepstraQ5, own.CepstraQ5);
            Assert.Equal(Relative(utterance[frame].BandsQ8), Stages.FromQ8(own.NoisyBandsQ8));
            Assert.Equal(Relative(utterance[frame].NoiseMeanQ8), Stages.FromQ8(own.NoiseMeanQ8));
            Assert.Equal(utterance[frame].NoiseDeviationQ8, own.NoiseDeviationQ8);
        }

        // Before the word there is only noise, and compensation takes over 4 dB off it.
        FeatureFrame pause = features[30];
        Assert.Equal(utterance.FrameCount, features.FramesReady);
        Assert.True(
            Stages.FromQ8(pause.CompensatedBandsQ8).Average() < Stages.FromQ8(pause.NoisyBandsQ8).Average() - 1);
    }
}
