using System.Numerics.Tensors;
using Earshot.Background;
using Earshot.Graph;
using Earshot.Tools.Hmm;
using Earshot.Tools.Neural;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>
/// The multi-task criterion that adapts a network. MMI against the grammar tells the phrases apart, and lets all else
/// drift. A word verifier rests on more, so where there is one, the terms that the network was trained with are kept:
/// MMI against the phone loop, and the phone classifier's cross-entropy. It is for one thread.
/// </summary>
/// <param name="verifierWeight">That of those two terms, against the grammar's.</param>
internal sealed class NetworkCriterion(
    DecodingGraph grammar, int pdfCount, BackgroundModel? background, float verifierWeight)
{
    /// <summary>In log odds. More learns from right results too, and lifts other speech along with the words.</summary>
    private const double Boost = 0.2;

    private readonly NetworkMmi _byGrammar = new(grammar, pdfCount, scale: 1, Boost);
    private readonly NetworkMmi? _byLoop = background is null ? null : new(background.Loop, pdfCount, 1, boost: 0);
    private readonly byte[] _phonesOfPdfs = background?.PhonesOfPdfs(pdfCount) ?? [];
    private readonly int _outputCount = pdfCount + (background?.PhoneCount ?? 0);

    /// <param name="outputs">By step: the pdfs' scores, and then any phones' logits. So is the result.</param>
    public float[] Gradient(float[] outputs, DecodingGraph numerator)
    {
        float[] gradient = new float[outputs.Length], scores = new float[outputs.Length / _outputCount * pdfCount];
        for (int step = 0; step < outputs.Length / _outputCount; step++)
        {
            outputs.AsSpan(step * _outputCount, pdfCount).CopyTo(scores.AsSpan(step * pdfCount));
        }

        AddMmi(_byGrammar.Occupancies(scores, numerator), weight: 1, gradient);
        if (_byLoop?.Occupancies(scores, numerator) is MmiOccupancy[][] steps)
        {
            AddMmi(steps, verifierWeight, gradient);
            SetCrossEntropy(steps, outputs, gradient);
        }

        return gradient;
    }

    private void AddMmi(MmiOccupancy[][] steps, float weight, float[] gradient)
    {
        foreach ((int step, MmiOccupancy[] occupancies) in steps.Index())
        {
            foreach (MmiOccupancy own in occupancies)
            {
                gradient[step * _outputCount + own.Pdf] += weight * (own.Numerator - own.Denominator);
            }
        }
    }

    private void SetCrossEntropy(MmiOccupancy[][] steps, float[] outputs, float[] gradient)
    {
        foreach ((int step, MmiOccupancy[] occupancies) in steps.Index())
        {
            Range phones = (step * _outputCount + pdfCount)..((step + 1) * _outputCount);
            Span<float> own = gradient.AsSpan(phones);
            TensorPrimitives.Subtract(outputs.AsSpan(phones), TensorPrimitives.Max<float>(outputs.AsSpan(phones)), own);
            TensorPrimitives.Exp(own, own);
            TensorPrimitives.Multiply(own, -verifierWeight / TensorPrimitives.Sum<float>(own), own);
            foreach (MmiOccupancy occupancy in occupancies)
            {
                own[_phonesOfPdfs[occupancy.Pdf]] += verifierWeight * occupancy.Numerator;
            }
        }
    }
}
