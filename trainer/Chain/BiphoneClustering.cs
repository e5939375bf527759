using System.Numerics.Tensors;
using Earshot.Acoustics.Neural;
using Earshot.Compiling;
using Earshot.Tools;
using Earshot.Tools.Aligning;
using Earshot.Tools.Gmm;
using Earshot.Trainer.Aligning;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Chain;

/// <summary>
/// State tying by agglomerative clustering, with Ward's criterion. For each phone, the left contexts of its first step
/// are clustered, and so are those of its other steps. It needs no phonetic questions, and so suits any language.
/// </summary>
internal static class BiphoneClustering
{
    private const int Dimensions = AlignmentFeatures.Count;

    /// <summary>A biphone's mean is drawn this many steps' worth to what its two phones do elsewhere.</summary>
    private const float PriorSteps = 8;

    public static BiphoneTying Tie(string[] phones, Excerpt[] excerpts, int pdfCount, FrontEnd frontEnd)
    {
        Cluster[][] groups = Gather(phones.Length, excerpts, frontEnd);
        Smooth(groups, phones.Length);
        List<Cluster>[] clusters = [.. groups.Skip(2).Select(group => group.ToList())];
        (double Loss, int First, int Second)[] merges = Array.ConvertAll(clusters, BestMerge);
        for (int count = 1 + clusters.Sum(group => group.Count);
            count > Math.Max(pdfCount, 1 + clusters.Length);
            count--)
        {
            (int group, (_, int first, int second)) = merges.Index().MinBy(merge => merge.Item.Loss);
            clusters[group][first].Absorb(clusters[group][second]);
            clusters[group].RemoveAt(second);
            merges[group] = BestMerge(clusters[group]);
        }

        ushort[][] pdfs = [new ushort[phones.Length * phones.Length], new ushort[phones.Length * phones.Length]];
        ushort pdf = 0;
        foreach ((int group, List<Cluster> own) in clusters.Index())
        {
            foreach (Cluster cluster in own)
            {
                pdf++;
                cluster.Lefts.ForEach(left => pdfs[group % 2][(1 + group / 2) * phones.Length + left] = pdf);
            }
        }

        return new BiphoneTying(phones, pdfs[0], pdfs[1]);
    }

    /// <summary>
    /// By twice the phone, and one more for its later steps; then by the left phone. Means are still sums.
    /// </summary>
    private static Cluster[][] Gather(int phoneCount, Excerpt[] excerpts, FrontEnd frontEnd)
    {
        Cluster[][] groups =
        [
            .. Enumerable.Range(0, 2 * phoneCount)
                .Select(_ => Enumerable.Range(0, phoneCount).Select(left => new Cluster(left)).ToArray()),
        ];
        (int Group, int Left, float[] Values)[] steps =
        [
            .. Shards.Map(excerpts, () => new AlignmentFeatures(frontEnd), (own, excerpt) =>
                StepsOf(excerpt.Phones(), own.Extract(excerpt.Samples)).ToArray()).SelectMany(own => own),
        ];
        float[] scales =
        [
            .. Enumerable.Range(0, Dimensions).Select(i =>
                1 / (TensorPrimitives.StdDev<float>(Array.ConvertAll(steps, step => step.Values[i])) + 1e-3f)),
        ];
        foreach ((int group, int left, float[] values) in steps)
        {
            groups[group][left].Count++;
            TensorPrimitives.MultiplyAdd<float>(values, scales, groups[group][left].Mean, groups[group][left].Mean);
        }

        return groups;
    }

    private static IEnumerable<(int Group, int Left, float[] Values)> StepsOf(
        List<PhoneSpan> phones, FeatureMatrix features)
    {
        for (int i = 1; i + 1 < phones.Count; i++)
        {
            for (int frame = phones[i].Start + 1; frame < phones[i + 1].Start; frame += NetworkInput.StepFrames)
            {
                float[] values = new float[Dimensions];
                features.CopyFrame(frame + AlignedClip.FrameOffset, values);
                yield return (2 * phones[i].Phone + (frame > phones[i].Start + 1 ? 1 : 0), phones[i - 1].Phone, values);
            }
        }
    }

    /// <summary>Makes each mean relative to its group's, so that even an unseen biphone finds its likes.</summary>
    private static void Smooth(Cluster[][] groups, int phoneCount)
    {
        foreach (Cluster[] group in groups)
        {
            float[] mean = MeanOf(group);
            Array.ForEach(group, own => TensorPrimitives.MultiplyAdd(mean, -own.Count, own.Mean, own.Mean));
        }

        for (int context = 0; context < 2 * phoneCount; context++)
        {
            Cluster[] alike = [.. groups.Where((_, i) => i % 2 == context % 2).Select(group => group[context / 2])];
            float[] effect = MeanOf(alike);
            foreach (Cluster own in alike)
            {
                TensorPrimitives.MultiplyAdd(effect, PriorSteps, own.Mean, own.Mean);
                TensorPrimitives.Divide(own.Mean, own.Count + PriorSteps, own.Mean);
                own.Count++;
            }
        }

        static float[] MeanOf(Cluster[] sums)
        {
            float count = sums.Sum(own => own.Count) + 1;
            return [.. Enumerable.Range(0, Dimensions).Select(i => sums.Sum(own => own.Mean[i]) / count)];
        }
    }

    private static (double Loss, int First, int Second) BestMerge(List<Cluster> clusters) => (
        from second in Enumerable.Range(0, clusters.Count)
        from first in Enumerable.Range(0, second)
        select (clusters[first].LossOfMerging(clusters[second]), first, second))
        .DefaultIfEmpty((double.PositiveInfinity, 0, 0))
        .Min();

    private sealed class Cluster(int left)
    {
        public List<int> Lefts { get; } = [left];

        public float Count { get; set; }

        public float[] Mean { get; } = new float[Dimensions];

        public double LossOfMerging(Cluster other) =>
            Count * other.Count / (Count + other.Count)
            * Math.Pow(TensorPrimitives.Distance<float>(Mean, other.Mean), 2);

        public void Absorb(Cluster other)
        {
            Count += other.Count;
            TensorPrimitives.Lerp(Mean, other.Mean, other.Count / Count, Mean);
            Lefts.AddRange(other.Lefts);
        }
    }
}
