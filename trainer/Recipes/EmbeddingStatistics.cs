using System.Numerics.Tensors;
using Earshot.Compiling;
using Earshot.Tools.Neural;
using Earshot.Trainer.Batching;
using Earshot.Trainer.Chain;
using Earshot.Trainer.Learning;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Trainer.Recipes;

/// <summary>
/// The measurement of a trained network's <see cref="EmbeddingSpace"/>, on speech that it aligns itself.
/// </summary>
internal static class EmbeddingStatistics
{
    /// <summary>
    /// The covariance within a pdf gets this many times its mean variance added. With less, directions that the
    /// language hardly uses count as much as those of its sounds.
    /// </summary>
    private const float Shrinkage = 1;

    private const int Steps = ChainObjective.SliceSteps;

    /// <summary>It takes the sequence's whole slices.</summary>
    public static EmbeddingSpace Measure(NetworkMaster master, PhoneTrigram trigram, StepSequence sequence)
    {
        (int width, int pdfCount) = (master.Encoder.Width, master.Tying.PdfCount);
        var encoder = new TorchNetwork(master with { Output = FloatLinear.Identity(width) });
        (FloatLinear output, var numerator) = (master.PdfOutput, new Numerator(master.Tying, trigram, Steps));
        (var sums, var outer) = (new MeanEmbeddings(pdfCount, width), FloatLinear.Identity(width));
        float[] products = new float[outer.ParameterCount];
        for (int first = 0; first + Steps <= sequence.Length; first += Steps)
        {
            float[] embeddings = encoder.Evaluate(sequence, first), speech = new float[embeddings.Length];
            void Add(int step, int phone, int pdf, float posterior)
            {
                float weight = sequence.IsLabelled(first + step) ? posterior : 0;
                Span<float> own = embeddings.AsSpan(step * width, width), weighted = speech.AsSpan(step * width, width);
                sums.Add(pdf, own, weight);
                TensorPrimitives.MultiplyAdd(own, phone == BiphoneTying.Silence ? 0 : weight, weighted, weighted);
            }

            float[] likelihoods = NetworkMmi.Likelihoods(output.Forward(embeddings), pdfCount, scale: 1);
            numerator.Run(sequence.Phones, first, likelihoods, Add);
            outer.AddGradient(embeddings, speech, products);
        }

        return SpaceOf(sums, Matrix<float>.Build.Dense(width, width, products[..(width * width)]));
    }

    /// <param name="products">The sum of the speech's embeddings times themselves.</param>
    private static EmbeddingSpace SpaceOf(MeanEmbeddings sums, Matrix<float> products)
    {
        (int width, float count) = (products.RowCount, sums.Counts.Skip(1).Sum());
        float[][] means = [.. sums.Means().Chunk(width)];
        Matrix<float> speech = Matrix<float>.Build.DenseOfColumnArrays(means[1..]);
        Vector<float> shares = Vector<float>.Build.Dense(sums.Counts[1..]) / count, centre = speech * shares;
        Matrix<float> within =
            products / count - speech * Matrix<float>.Build.DiagonalOfDiagonalVector(shares) * speech.Transpose();
        Matrix<float> metric =
            (within + Matrix<float>.Build.DenseDiagonal(width, Shrinkage * within.Trace() / width)).Inverse();
        metric /= (metric * (products / count - centre.OuterProduct(centre))).Trace();
        IEnumerable<float[]> commonest = means.Zip(sums.Counts).Skip(1)
            .OrderByDescending(own => own.Second)
            .Select(own => own.First)
            .Take(EmbeddingSpace.MaxSounds - 1);
        return new EmbeddingSpace(
            centre.ToArray(),
            new FloatLinear(metric.ToRowMajorArray(), new float[width]),
            [.. commonest.Prepend(means[BiphoneTying.Silence]).SelectMany(mean => mean)]);
    }
}
