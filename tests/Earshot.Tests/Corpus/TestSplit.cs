using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;

namespace Earshot.Tests.Corpus;

/// <summary>The recordings of speakers and noises that nothing was trained on.</summary>
internal static class TestSplit
{
    public static Clip[] Load(params string[] sets) =>
        Loaded.Clips([.. sets.Select(set => Path.Combine(Inputs.TestSplit, $"{set}.tsv"))]);

    public static TestNoise Noise(string name) =>
        TestNoise.Of(new(name, Recordings.Load(Path.Combine(Inputs.TestSplit, "noise", $"{name}.wav"))));

    /// <summary>In percent. The text of an order is its slots, as in <c>size=large; roast=dark roast</c>.</summary>
    public static double RightOrders(IEnumerable<(Clip Clip, List<Recognition> Heard)> results)
    {
        Dictionary<string, string[]> labels = File.ReadLines(Path.Combine(Inputs.TestSplit, "orders.tsv"))
            .Select(line => line.Split('\t'))
            .ToDictionary(cells => Path.GetFileName(cells[0]), cells => cells[^1].Split("; "));
        return results.Average(each =>
            each.Heard is [Recognition order]
            && !labels[Path.GetFileName(each.Clip.Row.Path)]
                .Except(order.Slots.Select(slot => $"{slot.Key}={slot.Value}")).Any()
                ? 100
                : 0);
    }
}
