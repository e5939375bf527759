using Earshot.Acoustics;
using Earshot.Background;
using Earshot.FixedPoint;
using Earshot.Nnet;
using Earshot.Serialization;

namespace Earshot.Confidence.Words;

/// <summary>The parameters of a <see cref="WordVerifier"/>, with the background model that it rests on.</summary>
internal sealed class WordVerifierModel : IConfidenceModel
{
    public const string Tag = "VRFY";

    public WordVerifierModel(BackgroundModel background, VerifierNetwork network, int thresholdQ15)
    {
        Require.That(network.Phone.InputCount == PhoneFeatures.Length(background.PhoneCount), "size of the verifier");
        Require.Within(thresholdQ15, 0, Fixed.OneQ15, "threshold");
        (Background, Network, ThresholdQ15) = (background, network, thresholdQ15);
    }

    public BackgroundModel Background { get; }

    public VerifierNetwork Network { get; }

    public int ThresholdQ15 { get; }

    public bool Streams => true;

    public int[] States => [];

    public int WeightCount => Background.PhoneLayer.Weights.Length + Network.Layers.Sum(layer => layer.Weights.Length);

    /// <summary>That of a model which streams.</summary>
    public static WordVerifierModel Of(Model model) => (WordVerifierModel)model.Confidence;

    public static WordVerifierModel Read(SectionReader file) =>
        new(BackgroundModel.Read(file[Tag], file.Version), VerifierNetwork.Read(file[Tag]), file[Tag].Int());

    public void Write(SectionWriter file) => file.Section(Tag, () =>
    {
        Background.Write(file);
        Array.ForEach(Network.Layers, layer => layer.Write(file));
        file.Int(ThresholdQ15);
    });

    public bool Suits(int wordCount, IAcousticModel acoustics) => Background.Suits(acoustics);

    public WordVerifierModel With(Int8Linear phoneLayer) =>
        new(new BackgroundModel(Background.Loop, phoneLayer), Network, ThresholdQ15);

    public IConfidenceModel Shift(int oddsQ8) => new WordVerifierModel(Background, Network.Shift(oddsQ8), ThresholdQ15);
}
