namespace Earshot.Tools.Hmm;

/// <summary>A pdf's posterior occupancies, given the transcript and given the whole grammar.</summary>
internal readonly record struct MmiOccupancy(int Pdf, float Numerator, float Denominator);

/// <summary>The boosted log posterior of a transcript, and each frame's occupancies.</summary>
internal sealed record MmiResult(double Objective, MmiOccupancy[][] Frames);

/// <summary>Boosted maximum mutual information, for training and adaptation alike. It is for one thread.</summary>
/// <param name="denominator">All that may be said. Silence is a rival too.</param>
/// <param name="boost">In log odds: the margin by which the right unit must win in each frame.</param>
/// <param name="unitOfPdf">What a path must get right in a frame: a word, or the pdf itself.</param>
internal sealed class BoostedMmi(WeightedGraph denominator, double boost, int[] unitOfPdf, ForwardBackward search)
{
    /// <summary>By unit, in the frame that is being scored: its posterior in the numerator.</summary>
    private readonly double[] _accuracies = new double[unitOfPdf.Length];

    /// <summary>Null if either graph has no path through the frames.</summary>
    /// <param name="numerator">The paths of the transcript.</param>
    /// <param name="confined">Those for the numerator, if it is kept out of some frames.</param>
    public MmiResult? Run(WeightedGraph numerator, int frameCount, Emission emission, Emission? confined = null)
    {
        if (search.Run(numerator, frameCount, confined ?? emission) is not Posteriors right)
        {
            return null;
        }

        // The boost weakens the right paths in the denominator, and the objective takes as much off the numerator.
        (int scored, double accuracy) = (-1, 0);
        double Boosted(int frame, int pdf)
        {
            if (frame != scored)
            {
                accuracy += LoadAccuracies(right.Frames[scored = frame]);
            }

            double own = _accuracies[unitOfPdf[pdf]];
            return emission(frame, pdf) * (own > 0 ? Math.Exp(-boost * own) : 1);
        }

        return search.Run(denominator, frameCount, Boosted, allowSilence: true) is Posteriors any
            ? new(right.LogTotal - boost * accuracy - any.LogTotal, [.. right.Frames.Zip(any.Frames, Merge)])
            : null;
    }

    private static MmiOccupancy[] Merge(Dictionary<int, float> right, Dictionary<int, float> any) =>
    [
        .. right.Select(own => new MmiOccupancy(own.Key, own.Value, any.GetValueOrDefault(own.Key))),
        .. any.Where(own => !right.ContainsKey(own.Key)).Select(own => new MmiOccupancy(own.Key, 0, own.Value)),
    ];

    /// <summary>Returns the expected accuracy of the numerator's own paths in the frame.</summary>
    private double LoadAccuracies(Dictionary<int, float> posteriors)
    {
        Array.Clear(_accuracies);
        foreach ((int pdf, float posterior) in posteriors)
        {
            _accuracies[unitOfPdf[pdf]] += posterior;
        }

        return posteriors.Sum(own => own.Value * _accuracies[unitOfPdf[own.Key]]);
    }
}
