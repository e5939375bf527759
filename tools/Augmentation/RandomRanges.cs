namespace Earshot.Tools.Augmentation;

internal static class RandomRanges
{
    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static double Between(this Random random, double low, double high) =>
        low + (high - low) * random.NextDouble();

    /// <summary>Each octave of the range is as likely as any other.</summary>
    public static double BetweenOctaves(this Random random, double low, double high) =>
        low * Math.Pow(high / low, random.NextDouble());

    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>The shares add up to 1.</summary>
    public static T PickByShare<T>(this Random random, IReadOnlyList<(double Share, T Item)> choices)
    {
        double left = random.NextDouble();
        return choices.FirstOrDefault(choice => (left -= choice.Share) < 0, choices[^1]).Item;
    }
}
