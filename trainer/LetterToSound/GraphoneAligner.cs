using System.Runtime.InteropServices;
using Earshot.LetterToSound;

namespace Earshot.Trainer.LetterToSound;

/// <summary>A word of a dictionary in one pronunciation.</summary>
internal sealed record Entry(string Word, byte[] Phones);

/// <summary>
/// The alignment of letters to phones, by EM on a unigram of graphones. Each letter stands for up to two phones.
/// </summary>
internal static class GraphoneAligner
{
    private const int Iterations = 8;

    /// <summary>
    /// At first a letter is taken to have one phone, so that EM does not pair silent ones with double.
    /// </summary>
    private static readonly double[] FirstWeights = [0.1, 1, 0.01];

    /// <summary>Each entry's graphones. One with too many phones for its letters, such as "w", has none.</summary>
    public static Graphone[][] Align(Entry[] entries)
    {
        Func<Graphone, int, double> weightOf = (_, phoneCount) => FirstWeights[phoneCount];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Dictionary<Graphone, double> counts = [];
            Array.ForEach(entries, entry => Count(entry, weightOf, counts));
            double total = counts.Values.Sum();
            weightOf = (graphone, _) => counts.GetValueOrDefault(graphone) / total;
        }

        return Array.ConvertAll(entries, entry => BestPath(entry, weightOf));
    }

    /// <summary>The letter before a place, with the phones before another.</summary>
    private static Graphone GraphoneAt(Entry entry, int letters, int phones, int phoneCount) => new(
        entry.Word[letters - 1],
        phoneCount > 0 ? entry.Phones[phones - phoneCount] : Graphone.None,
        phoneCount > 1 ? entry.Phones[phones - 1] : Graphone.None);

    /// <summary>By the numbers of letters and phones: the weight of all paths that far, or of the best.</summary>
    private static double[,] Forward(Entry entry, Func<Graphone, int, double> weightOf, bool takesBest)
    {
        double[,] alphas = new double[entry.Word.Length + 1, entry.Phones.Length + 1];
        alphas[0, 0] = 1;
        for (int letters = 1; letters <= entry.Word.Length; letters++)
        {
            for (int phones = 0; phones <= entry.Phones.Length; phones++)
            {
                for (int count = 0; count <= Math.Min(phones, 2); count++)
                {
                    double before = alphas[letters - 1, phones - count];
                    double own = before > 0 ? before * weightOf(GraphoneAt(entry, letters, phones, count), count) : 0;
                    alphas[letters, phones] =
                        takesBest ? Math.Max(alphas[letters, phones], own) : alphas[letters, phones] + own;
                }
            }
        }

        return alphas;
    }

    private static void Count(Entry entry, Func<Graphone, int, double> weightOf, Dictionary<Graphone, double> counts)
    {
        double[,] alphas = Forward(entry, weightOf, takesBest: false);
        double[,] betas = new double[alphas.GetLength(0), alphas.GetLength(1)];
        double total = alphas[entry.Word.Length, entry.Phones.Length];
        betas[entry.Word.Length, entry.Phones.Length] = total > 0 ? 1 / total : 0;
        for (int letters = entry.Word.Length; letters > 0; letters--)
        {
            for (int phones = 0; phones <= entry.Phones.Length; phones++)
            {
                for (int count = 0; count <= Math.Min(phones, 2) && betas[letters, phones] > 0; count++)
                {
                    Graphone graphone = GraphoneAt(entry, letters, phones, count);
                    double onward = betas[letters, phones] * weightOf(graphone, count);
                    betas[letters - 1, phones - count] += onward;
                    CollectionsMarshal.GetValueRefOrAddDefault(counts, graphone, out _) +=
                        alphas[letters - 1, phones - count] * onward;
                }
            }
        }
    }

    /// <summary>Of equal paths, as for a double letter, it always takes the same: the first letter is heard.</summary>
    private static Graphone[] BestPath(Entry entry, Func<Graphone, int, double> weightOf)
    {
        double[,] best = Forward(entry, weightOf, takesBest: true);
        var path = new Graphone[best[entry.Word.Length, entry.Phones.Length] > 0 ? entry.Word.Length : 0];
        for (int letters = path.Length, phones = entry.Phones.Length; letters > 0; letters--)
        {
            int count = Enumerable.Range(0, 3).First(own => best[letters - 1, phones - own]
                * weightOf(GraphoneAt(entry, letters, phones, own), own) >= best[letters, phones] * (1 - 1e-9));
            path[letters - 1] = GraphoneAt(entry, letters, phones, count);
            phones -= count;
        }

        return path;
    }
}
