using Earshot.Decoding;
using Earshot.FixedPoint;

namespace Earshot.Confidence;

/// <summary>Utterance verification by a <see cref="NeuralVerifierModel"/>, word by word.</summary>
internal sealed class NeuralVerifier(NeuralVerifierModel verifier, Model model) : IUtteranceVerifier
{
    /// <summary>A word with lower log odds is not worth a second search. Higher saves time in noise and talk.</summary>
    private const int HopelessOddsQ8 = -5 * Fixed.OneQ8;

    private readonly LogMath _math = model.FrontEnd.Math;
    private readonly short[] _workspace = new short[verifier.WorkspaceLength];
    private readonly short[] _scoresQ8 = new short[verifier.ClassCount];
    private readonly int[] _classCostsQ8 = new int[verifier.ClassCount];
    private readonly int[] _wordCostsQ8 = new int[model.Words.Count];

    /// <summary>A result is as doubtful as its most doubtful word.</summary>
    public VerifierScore Score(DecodedUtterance decoded)
    {
        (int oddsQ8, int otherOddsQ8) = (int.MaxValue, int.MinValue);
        for (int i = 0; i < decoded.Best.Words.Length; i++)
        {
            WordWindow.Fill(decoded, i, _workspace);
            verifier.ClassifyQ8(_workspace).CopyTo(_scoresQ8);
            oddsQ8 = Math.Min(oddsQ8, OddsQ8(decoded.Best.Words[i].Word));
            otherOddsQ8 = Math.Max(otherOddsQ8, OddsQ8(NeuralVerifierModel.OtherSpeechClass(model.Words.Count)));
        }

        return new VerifierScore(oddsQ8, _math.SigmoidQ15(otherOddsQ8));
    }

    /// <summary>It objects only to a result of one word.</summary>
    public ReadOnlySpan<int> RescoringPenaltiesQ8(Hypothesis best)
    {
        int favourite = best.Words[0].Word;
        for (int word = 0; word < _wordCostsQ8.Length; word++)
        {
            favourite = _scoresQ8[word] > _scoresQ8[favourite] ? word : favourite;
        }

        if (best.Words.Length > 1 || favourite == best.Words[0].Word || model.UtteranceConfidence.RescoringWeightQ8 == 0
            || OddsQ8(favourite) < HopelessOddsQ8)
        {
            return [];
        }

        for (int word = 0; word < _wordCostsQ8.Length; word++)
        {
            long behindQ16 =
                (long)(_scoresQ8[favourite] - _scoresQ8[word]) * model.UtteranceConfidence.RescoringWeightQ8;
            _wordCostsQ8[word] = (int)Math.Min((behindQ16 << 7) / model.Search.AcousticScaleQ15, ushort.MaxValue);
        }

        return _wordCostsQ8;
    }

    /// <summary>The log odds of one class against all the others.</summary>
    private int OddsQ8(int chosen)
    {
        for (int i = 0; i < _scoresQ8.Length; i++)
        {
            _classCostsQ8[i] = i == chosen ? short.MaxValue : -_scoresQ8[i];
        }

        return _scoresQ8[chosen] + _math.CombineCostsQ8(_classCostsQ8);
    }
}
