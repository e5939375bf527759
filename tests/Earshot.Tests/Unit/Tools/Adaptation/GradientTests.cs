using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.Graph;
using Earshot.ModelFiles;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Lessons;
using Earshot.Tools.Corpus;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tests.Unit.Tools.Adaptation;

public sealed class GradientTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_lattice_gives_each_state_its_share_of_all_paths(bool allowSilence)
    {
        const int FrameCount = 6;
        const double Scale = 0.5;
        var random = new Random(1);
        var graph = new DecodingGraph(
            3,
            [
                new(0, 0, Arc.Pause, 1, 40),
                new(0, 1, Arc.Part, 2, 90),
                new(1, 2, 0, 1, 0),
                new(0, 2, 1, 2, 300),
                new(2, 2, 1, 1, 70),
            ],
            [.. Enumerable.Range(0, 7).Select(i => new HmmState((ushort)i, (ushort)(50 * i), (ushort)random.Next(400)))]);
        var scorer = new Costs([.. Enumerable.Range(0, FrameCount).Select(_ => random.Shorts(7, 0, 900))]);

        IEnumerable<(int[] States, int CostQ8)> From(int junction, int[] states, int costQ8) =>
            states.Length == FrameCount ? junction == 2 || (junction == 0 && allowSilence) ? [(states, costQ8)] : []
            : graph.ArcsFrom(junction).ToArray()
                .SelectMany(edge => Within(edge, graph.FirstHmmStateOf(edge), states, costQ8 + graph.Arcs[edge].CostQ8));
        IEnumerable<(int[], int)> Within(int edge, int node, int[] states, int costQ8)
        {
            if (states.Length == FrameCount)
            {
                return [];
            }

            (costQ8, states) = (costQ8 + scorer.CostQ8(states.Length, node), [.. states, node]);
            int leftQ8 = costQ8 + graph.HmmStates[node].ForwardCostQ8;
            return Within(edge, node, states, costQ8 + graph.HmmStates[node].SelfLoopCostQ8).Concat(
                node + 1 == graph.FirstHmmStateOf(edge + 1)
                    ? From(graph.Arcs[edge].To, states, leftQ8)
                    : Within(edge, node + 1, states, leftQ8));
        }

        (int[] States, double Weight)[] paths =
            [.. From(0, [], 0).Select(path => (path.States, Math.Exp(-Scale * path.CostQ8 / 256)))];
        List<Occupancy> found = new Lattice(graph, Scale, beam: 50).Run(scorer, allowSilence);
        Assert.All(Enumerable.Range(0, FrameCount * 7).Select(i => Math.DivRem(i, 7)), cell => Assert.Equal(
            paths.Where(path => path.States[cell.Quotient] == cell.Remainder).Sum(path => path.Weight)
                / paths.Sum(path => path.Weight),
            found.Where(visit => (visit.Frame, visit.State) == cell).Sum(visit => visit.Chance),
            0.0011));
    }

    [Fact]
    public void No_path_gives_no_occupancy() =>
        Assert.Empty(new Lattice(ToyPlace.Model.Graph, 1, 50).Run(new Costs([new short[48], new short[48]]), false));

    [Fact]
    public void A_sentences_graph_allows_that_sentence_alone()
    {
        Model model = Compiled.Of(Compiled.CarGrammar);
        int[][] phrases = [.. Compiled.CarPhrases.Append("set the fan to two").Select(own => model.Grammar.FindPhrase(own)!)];
        DecodingGraph graph = SentenceGraph.Of(model.Graph, phrases[0]);

        Assert.Equal([true, false, false, false], phrases.Select(graph.Allows));
        Assert.InRange(graph.HmmStates.Length, 40, model.Graph.HmmStates.Length / 3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_slope_by_the_cepstra_foretells_what_a_small_step_does_to_the_devices_score(bool isCompiled)
    {
        (Model model, Exercise exercise) = ExerciseOf(isCompiled);
        float[] slopes = new Tutor(model, GaussianSet.Of(model), ToyPlace.Likelihood)
            .SlopesOf(exercise.ToFeatures(model.FrontEnd), exercise.Sentence);

        // Only well within the words, since pauses count for less.
        double foretold = 0;
        double CostAfter(int step)
        {
            FeatureFrames frames = exercise.ToFeatures(model.FrontEnd);
            foretold = 0;
            for (int at = 45 * Frames.CepstrumCount; at < slopes.Length - 45 * Frames.CepstrumCount; at++)
            {
                frames.Cepstra[at / Frames.CepstrumCount][at % Frames.CepstrumCount] += (short)(step * Math.Sign(slopes[at]));
                foretold += step * Math.Abs(slopes[at]);
            }

            return CostOf(model, frames, exercise.Sentence);
        }

        double gain = (CostAfter(-4) - CostAfter(4)) / 2;
        Assert.InRange(gain / foretold, 0.75, 1.25);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_folded_transform_gives_the_transformed_features(bool isCompiled)
    {
        (Model model, Exercise exercise) = ExerciseOf(isCompiled);
        (GaussianSet set, var random) = (GaussianSet.Of(model), new Random(1));
        Matrix<double> matrix = Matrix<double>.Build.Dense(
            set.FeatureCount, set.FeatureCount, (i, j) => i == j ? 0.8 : 0.02 * random.Gaussian());
        Vector<double> offsets = Vector<double>.Build.Dense(set.FeatureCount, _ => 100 * random.Gaussian());
        Vector<double> FeaturesOf(Model own)
        {
            IProbe probe = GaussianSet.Of(own).CreateProbe();
            probe.Load(exercise.ToFeatures(model.FrontEnd).Cepstra);
            return ToyPlace.VectorOf(probe.TurnTo(50 / probe.FrameStep).ToArray());
        }

        Vector<double> expected = matrix * FeaturesOf(model) + offsets;
        Vector<double> found = FeaturesOf(model.With(acoustics: set.Transform(matrix, offsets)));
        Assert.InRange((found - expected).L2Norm() / expected.L2Norm(), 0, 0.005);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Means_that_have_not_moved_are_stored_as_they_were_and_moved_ones_only_in_the_copy(bool isCompiled)
    {
        Model model = ExerciseOf(isCompiled).Model;
        byte[] before = ModelFile.Write(model);
        GaussianSet set = GaussianSet.Of(model);
        set.Store();
        Assert.Equal(before, ModelFile.Write(model.With(acoustics: set.Acoustics)));

        set.Means[20] += 512;
        set.Store();
        Assert.Equal(set.Means, GaussianSet.Of(model.With(acoustics: set.Acoustics)).Means);
        Assert.Equal(before, ModelFile.Write(model));
    }

    private static (Model Model, Exercise Exercise) ExerciseOf(bool isCompiled)
    {
        (Model model, short[] samples) = isCompiled
            ? (Compiled.Of(Compiled.CarGrammar), Recordings.Load(Compiled.CarPath)[..(3 * Signals.Rate)])
            : (Model.BuiltIn, Inputs.DriveWord(7));
        Heard heard = new Hearer(model).Hear(samples)!;
        short[][] bandsQ8 = new CleanBands(model.FrontEnd).Extract(samples, heard.Spoken);
        return (model, new Exercise(bandsQ8, SentenceGraph.Of(model.Graph, heard.Words)));
    }

    private static double CostOf(Model model, FeatureFrames frames, DecodingGraph sentence)
    {
        IAcousticScorer scorer = model.Acoustics.CreateScorer(model.FrontEnd.Math);
        scorer.Load(frames);
        return new ViterbiDecoder(sentence)
            .Decode(scorer, ViterbiDecoder.WidestBeamQ8)!.CostQ8 / 256.0;
    }

    private sealed class Costs(short[][] costsQ8) : IStateScorer
    {
        public int FramesReady => costsQ8.Length;

        public int CostQ8(int frame, int state) => costsQ8[frame][state];
    }
}
