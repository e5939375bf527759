namespace Earshot.Tools.Gmm;

/// <summary>A diagonal Gaussian of <see cref="Mixtures"/>, in the form that is easiest to rearrange.</summary>
internal sealed record Gaussian(float Weight, float[] Means, float[] Variances)
{
    /// <summary>The one Gaussian with the total weight, the mean and the variance of several.</summary>
    public static Gaussian Merge(Gaussian[] parts)
    {
        float weight = parts.Sum(part => part.Weight);
        float Average(Func<Gaussian, float> valueOf) => parts.Sum(part => part.Weight * valueOf(part)) / weight;

        float[] means = [.. parts[0].Means.Select((_, i) => Average(part => part.Means[i]))];
        IEnumerable<float> variances = means.Select((mean, i) =>
            Average(part => part.Variances[i] + (part.Means[i] - mean) * (part.Means[i] - mean)));
        return new Gaussian(weight, means, [.. variances]);
    }

    /// <summary>The same Gaussians, with weights that keep their proportions and add up to the total.</summary>
    public static Gaussian[] Weigh(Gaussian[] parts, float total)
    {
        float scale = total / parts.Sum(part => part.Weight);
        return Array.ConvertAll(parts, part => part with { Weight = part.Weight * scale });
    }
}
