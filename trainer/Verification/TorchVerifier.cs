using Earshot.Confidence.Words;
using Earshot.FixedPoint;
using Earshot.Tools.Neural;
using Earshot.Trainer.Learning;
using static TorchSharp.torch;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace Earshot.Trainer.Verification;

/// <summary>
/// A <see cref="FloatVerifier"/> on libtorch. It mirrors <see cref="VerifierPass"/> for a batch of candidates.
/// </summary>
internal sealed class TorchVerifier
{
    private readonly TorchLinear[] _layers;

    public TorchVerifier(FloatVerifier verifier) =>
        _layers = Array.ConvertAll(verifier.Layers, layer => new TorchLinear(layer, layer.OutputCount > 2, Parameters));

    public List<Parameter> Parameters { get; } = [];

    public FloatVerifier ToFloat() => new(Array.ConvertAll(_layers, layer => layer.ToFloat()));

    /// <summary>A row of two log odds for each example, and one log odds for each of their parts.</summary>
    public (Tensor Phrases, Tensor Parts) Forward(VerifierExample[] batch)
    {
        // All phones lie in one sequence, with a row between two phrases that is kept zero.
        int length = (int)_layers[0].Weights.shape[1], rowCount = 1;
        List<(int First, int Count)> phrases = [], parts = [];
        List<long> owners = [];
        foreach (VerifierExample example in batch)
        {
            parts.AddRange(example.Parts.Select(part => (rowCount + part.FirstPhone, part.PhoneCount)));
            owners.AddRange(Enumerable.Repeat<long>(phrases.Count, example.Parts.Length));
            phrases.Add((rowCount, example.PhonesQ8.Length / length));
            rowCount += phrases[^1].Count + 1;
        }

        (Tensor input, Tensor mask) = (zeros(rowCount, length), zeros(rowCount, 1));
        foreach (((int first, int count), VerifierExample example) in phrases.Zip(batch))
        {
            TensorPrimitives.ConvertChecked<short, float>(
                example.PhonesQ8, TorchNetwork.ValuesOf(input)[(first * length)..]);
            TorchNetwork.ValuesOf(mask).Slice(first, count).Fill(1);
        }

        Tensor described = _layers[0].Apply(input.div_(Fixed.OneQ8)).relu() * mask;
        Tensor inContext =
            _layers[1].Apply(cat([described.roll(1, 0), described, described.roll(-1, 0)], 1)).relu() * mask;
        (Tensor highest, Tensor sums) = Pool(inContext, phrases);
        Tensor counts = tensor([.. phrases.Select(own => (float)own.Count)]).unsqueeze(1);
        Tensor features = Rows(batch, own => own.PhraseQ8, PhraseFeatures.Length);
        Tensor phrase = _layers[2].Apply(cat([highest, sums / counts, features], 1)).relu();
        (highest, sums) = Pool(inContext, parts);
        Tensor[] partInputs =
        [
            highest, sums / (1 << VerifierNetwork.SumBits), phrase.index_select(0, tensor(owners.ToArray())),
            Rows(batch, own => own.PartsQ8, WordFeatures.Length),
        ];
        return (_layers[3].Apply(phrase), _layers[5].Apply(_layers[4].Apply(cat(partInputs, 1)).relu()).squeeze(1));
    }

    private static Tensor Rows(VerifierExample[] batch, Func<VerifierExample, short[]> valuesQ8, int length) =>
        tensor([.. batch.SelectMany(valuesQ8).Select(valueQ8 => (float)valueQ8 / Fixed.OneQ8)]).view(-1, length);

    /// <summary>
    /// The maximum and the sum of each run of rows. Short runs are padded with the first row, which is zero.
    /// </summary>
    private static (Tensor Highest, Tensor Sums) Pool(Tensor rows, List<(int First, int Count)> runs)
    {
        int longest = runs.Select(run => run.Count).DefaultIfEmpty(1).Max();
        long[] places = new long[runs.Count * longest];
        for (int run = 0; run < runs.Count; run++)
        {
            for (int i = 0; i < runs[run].Count; i++)
            {
                places[run * longest + i] = runs[run].First + i;
            }
        }

        Tensor padded = rows.index_select(0, tensor(places)).view(runs.Count, longest, rows.shape[1]);
        return (padded.max(1).values, padded.sum(1));
    }
}
