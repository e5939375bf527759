using Earshot.Acoustics.Observations;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Sgmm;

/// <summary>The start of an SGMM: a universal background model, and states that all equal it.</summary>
internal static class UbmTrainer
{
    private const int MostFrames = 60_000;
    private const int RoundsPerSize = 4;

    /// <summary>A class with fewer frames could not fill its covariance.</summary>
    private const int FramesPerClass = 200;

    /// <summary>Pauses are most of the frames, and would otherwise take most of the classes.</summary>
    private const int PauseStep = 4;

    /// <summary>The classes start diagonal. The first M-step gives them their full covariances.</summary>
    public static SgmmDensities Start(
        TrainingData data, int classCount, int subspace, double phaseFactor, Random random)
    {
        (Observations Utterance, int Frame, int State)[] all =
            [.. data.AlignedFrames.Where(own => own.State > Topology.PauseState || own.Frame % PauseStep == 0)];
        float[][] frames =
        [
            .. all.Where((_, i) => i % (all.Length / MostFrames + 1) == 0)
                .Select(own =>
                    MasterFields.ToFloats(own.Utterance.VectorOf(own.Frame, FeatureRows.Padded(data.Width)))),
        ];
        classCount = Math.Clamp(frames.Length / FramesPerClass, 1, classCount);
        Gaussian[] ubm = MixtureEstimation
            .Fit(frames, classCount, RoundsPerSize, TrainingData.LowestDeviation, random, data.Progress)
            .ToGaussians()[0];
        Vector<double> Unpadded(float[] values) => CreateVector.Dense<double>(data.Width, i => values[i]);
        Matrix<double> directions = Directions(ubm, data.Width, Math.Min(subspace, data.Width));
        SharedClass[] classes = Array.ConvertAll(ubm, own => new SharedClass(
            Math.Log(own.Weight),
            Unpadded(own.Means),
            CreateMatrix.DenseOfDiagonalVector(Unpadded(own.Variances).PointwiseSqrt()),
            directions.InsertColumn(0, Unpadded(own.Means)),
            CreateVector.Dense<double>(directions.ColumnCount + 1)));
        int stateCount = Math.Max(data.StateCount, all.Max(own => own.State) + 1);
        return new(classes, Blank(stateCount, directions.ColumnCount + 1), phaseFactor);
    }

    /// <summary>States of one sub-state each, at the subspace's origin.</summary>
    public static Substate[][] Blank(int stateCount, int length)
    {
        Substate[] origin = [new(0, CreateVector.Dense<double>(length, i => i == 0 ? 1 : 0))];
        return [.. Enumerable.Repeat(origin, stateCount)];
    }

    /// <summary>Those in which the classes differ most, each a usual deviation long.</summary>
    private static Matrix<double> Directions(Gaussian[] ubm, int width, int count)
    {
        float[] centre = Gaussian.Merge(ubm).Means;
        double[] deviations =
            [.. Enumerable.Range(0, width).Select(i => Math.Sqrt(ubm.Sum(own => own.Weight * own.Variances[i])))];
        Matrix<double> offsets = CreateMatrix.Dense(
            ubm.Length, width, (k, i) => Math.Sqrt(ubm[k].Weight) * (ubm[k].Means[i] - centre[i]) / deviations[i]);
        Matrix<double> rising = offsets.TransposeThisAndMultiply(offsets).Evd(Symmetricity.Symmetric).EigenVectors;
        return CreateMatrix.Dense(width, count, (i, column) => rising[i, width - 1 - column] * deviations[i]);
    }
}
