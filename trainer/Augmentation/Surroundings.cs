using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;

namespace Earshot.Trainer.Augmentation;

/// <summary>The rooms and sounds that speech is put in.</summary>
internal sealed class Surroundings
{
    private readonly NoiseSource _noise;
    private readonly float[][] _rooms;

    /// <param name="speech">For babble and second voices.</param>
    public Surroundings(Clip[] speech, Sound[] noises, Sound[] rooms, Sound[] music, Random random)
    {
        Behind = new Backgrounds(speech, music);
        Sound[] recorded = noises.Length > 0 ? noises : StandIns.Noises(random);
        _noise = new NoiseSource([.. ToFloat(recorded), .. Behind.Crowds(random)]);
        _rooms = [.. ToFloat([.. rooms, .. StandIns.Rooms(random)]).Select(Channel.TrimResponse)];
    }

    public Backgrounds Behind { get; }

    public float[] Reverberate(float[] sound, Random random) => Channel.Reverberate(sound, random.Pick(_rooms), random);

    public float[] Noise(int length, SnrMeter meter, Random random) => _noise.Draw(length, meter, random);

    private static IEnumerable<float[]> ToFloat(Sound[] sounds) =>
        sounds.Select(sound => Waveform.FromPcm(sound.Samples));
}
