using System.IO.Hashing;
using System.Runtime.InteropServices;
using Earshot.Acoustics.Tied;
using Earshot.Text;

namespace Earshot.Tools.Sphinx;

/// <summary>A CMU Sphinx acoustic model: semi-continuous, phonetically tied or continuous.</summary>
/// <param name="Phones">From <c>mdef</c>.</param>
/// <param name="Means">By codebook, stream, Gaussian and feature.</param>
/// <param name="Variances">The same.</param>
/// <param name="Weights">By state, stream and Gaussian; see <see cref="MixtureWeights.Step"/>.</param>
/// <param name="ForwardProbabilities">
/// For each transition matrix and each state of a phone, the probability of moving on.
/// </param>
internal sealed record PhoneModel(
    PhoneSet Phones, ParameterFile Means, float[] Variances, byte[] Weights, float[][] ForwardProbabilities)
{
    /// <summary>Thirteen cepstra, and their first and second differences.</summary>
    public const int FeatureCount = 39;

    /// <summary>The largest file of US English has 3 MB.</summary>
    private const int MaxFileBytes = 128 << 20;

    /// <summary>Far beyond any cepstrum.</summary>
    private const float LargestMean = 1e4f;

    /// <summary>No transition is made quite certain, or quite impossible.</summary>
    private const float LeastForward = 0.01f;

    public static string[] FileNames { get; } =
        ["feat.params", "mdef", "means", "variances", "sendump", "mixture_weights", "transition_matrices"];

    public int CodebookCount => Means.Sizes[0];

    public int StreamCount => Means.Sizes[1];

    /// <summary>The Gaussians of one codebook in one stream.</summary>
    public int Size => Means.Sizes[2];

    public int Width => Means.Sizes[3];

    /// <summary>Each base phone has a codebook, which its triphones share.</summary>
    public bool IsPhoneticallyTied => CodebookCount == Phones.Phones.Length;

    /// <summary>Tells one model from another.</summary>
    public int Fingerprint => (int)XxHash32.HashToUInt32(MemoryMarshal.AsBytes<float>([.. Means.Values, .. Variances]));

    /// <exception cref="InputException">
    /// A file is missing or damaged, or asks for features that we cannot make.
    /// </exception>
    public static PhoneModel Read(string folder)
    {
        if (!FileNames.Any(name => File.Exists(Path.Combine(folder, name))))
        {
            string cause = Directory.Exists(folder) ? "no phone model in this folder" : "no such folder";
            throw new InputException($"{folder}: {cause}; name the one that holds mdef, means and feat.params");
        }

        FeatureSettings.Check(Path.Combine(folder, "feat.params"));
        if (Path.Combine(folder, "feature_transform") is string transform && File.Exists(transform))
        {
            throw new InputException($"{transform}: our front end cannot match -lda; use a model trained without it");
        }

        PhoneSet phones = Read(folder, "mdef", bytes => DefinitionFile.Read(Path.Combine(folder, "mdef"), bytes));
        ParameterFile means = Read(folder, "means", bytes => Checked(ParameterFile.ReadGaussians(bytes), phones));
        float[] variances = Read(folder, "variances", bytes =>
        {
            ParameterFile file = ParameterFile.ReadGaussians(bytes);
            Require.That(file.Sizes.SequenceEqual(means.Sizes), "sizes, which do not match the means");
            return Array.ConvertAll(file.Values, variance => Math.Max(variance, 0));
        });
        (int states, int streams, int size) = (phones.StateCount, means.Sizes[1], means.Sizes[2]);
        byte[] weights = File.Exists(Path.Combine(folder, "sendump"))
            ? Read(folder, "sendump", bytes => MixtureWeights.ReadDump(bytes, states, streams, size))
            : Read(folder, "mixture_weights", bytes => MixtureWeights.ReadCounts(bytes, states, streams, size));
        float[][] forwardProbabilities = Read(folder, "transition_matrices", bytes => ReadTransitions(bytes, phones));
        return new PhoneModel(phones, means, variances, weights, forwardProbabilities);
    }

    public int CodebookOf(int state) =>
        IsPhoneticallyTied ? Phones.ClassOfState[state] / Phones.StatesPerPhone : CodebookCount == 1 ? 0 : state;

    public ReadOnlySpan<byte> WeightsOf(int state) => Weights.AsSpan(state * StreamCount * Size, StreamCount * Size);

    private static T Read<T>(string folder, string name, Func<byte[], T> parse)
    {
        string path = Path.Combine(folder, name);
        return InputException.Guard(path, () =>
        {
            try
            {
                return parse(TextFile.ReadBytes(path, MaxFileBytes));
            }
            catch (InvalidDataException fault)
            {
                throw new IOException(
                    $"damaged, or no Sphinx file of this kind ({fault.Message}); get it again", fault);
            }
        });
    }

    private static ParameterFile Checked(ParameterFile means, PhoneSet phones)
    {
        int[] sizes = means.Sizes;
        Require.That(
            sizes[0] == 1 || sizes[0] == phones.Phones.Length || sizes[0] == phones.StateCount, "number of codebooks");
        Require.That(sizes[1] is 1 or 3 && sizes[1] * sizes[3] == FeatureCount, "number of features");
        Require.Within(sizes[2], 1, Codebooks.MaxRows * Codebooks.Lanes, "codebook size");
        Require.That(means.Values.All(mean => Math.Abs(mean) < LargestMean), "mean");
        return means;
    }

    /// <summary>The rows hold counts. Our chains have no skips, so a skip counts as a step to the next state.</summary>
    private static float[][] ReadTransitions(byte[] bytes, PhoneSet phones)
    {
        ParameterFile file = ParameterFile.ReadCube(bytes);
        int length = phones.StatesPerPhone;
        Require.That(file.Sizes[1] == length && file.Sizes[2] == length + 1, "sizes, which do not match mdef");
        Require.That(phones.Chains.All(each => (uint)each.Chain.Transitions < file.Sizes[0]), "number of matrices");
        Require.That(file.Values.Chunk(length + 1).All(row => row.Min() >= 0 && row.Max() > 0), "transitions");
        return
        [
            .. file.Values.Chunk(length + 1)
                .Select((row, i) => Math.Clamp(1 - row[i % length] / row.Sum(), LeastForward, 1 - LeastForward))
                .Chunk(length),
        ];
    }
}
