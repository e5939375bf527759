using Earshot.Graph;
using Earshot.Tests.Reference;
using Earshot.Tools.Hmm;

namespace Earshot.Tests.Unit.Tools.Hmm;

public class ForwardBackwardTests
{
    private const int FrameCount = 6, PdfCount = 5;

    private static readonly float[] Forward = [0.5f, 0.3f, 0.6f, 0.2f, 0.45f];
    private static readonly Topology Words = new(["a", "b"], 2, isLoop: true);

    /// <summary>With a word in two parts, a pause with a cost, a loop, and pdfs that several states share.</summary>
    private static readonly DecodingGraph Tree = new(
        3,
        [
            new(0, 0, Arc.Pause, 1, 40), new(0, 1, Arc.Part, 2, 90), new(1, 2, 0, 1, 0), new(0, 2, 1, 2, 300),
            new(2, 2, 1, 1, 70),
        ],
        [.. Enumerable.Range(0, 7).Select(i => new HmmState((ushort)(i % PdfCount), (ushort)(50 * i), 333))]);

    private readonly double[] _likelihoods =
        [.. new Random(1).Shorts(FrameCount * PdfCount, 1, 999).Select(n => n / 1e3)];

    [Theory]
    [InlineData(false, false, 1)]
    [InlineData(false, true, 1)]
    [InlineData(true, false, 0.5)]
    [InlineData(true, true, 0.5)]
    public void The_posteriors_are_those_of_a_sum_over_every_path(bool isTree, bool allowSilence, double scale)
    {
        DecodingGraph graph = isTree ? Tree : Words.Graph(Forward, 1);
        (int[] Pdfs, double Weight)[] paths = Paths(graph, scale, allowSilence);

        Posteriors found = new ForwardBackward().Run(new(graph, scale), FrameCount, Emission, allowSilence)!;

        Assert.Equal(Math.Log(paths.Sum(path => path.Weight)), found.LogTotal, tolerance: 1e-9);
        AssertPosteriors(paths, (frame, pdf) => found.Frames[frame].GetValueOrDefault(pdf));
    }

    [Fact]
    public void Too_few_frames_give_no_posteriors_and_leave_nothing_behind()
    {
        var search = new ForwardBackward();

        Assert.Null(search.Run(new(Words.NumeratorGraph([0, 1, 0, 1], Forward)), FrameCount, Emission));
        Assert.Equal(
            new ForwardBackward().Run(new(Tree), FrameCount, Emission)!.LogTotal,
            search.Run(new(Tree), FrameCount, Emission)!.LogTotal);
    }

    [Fact]
    public void A_narrow_beam_asks_for_fewer_likelihoods_and_loses_only_weight()
    {
        (int Asked, double LogTotal) Run(double beam)
        {
            int asked = 0;
            double Counted(int frame, int pdf)
            {
                asked++;
                return pdf is 1 or 2 ? 1e-3 : Emission(frame, pdf);
            }

            Posteriors found = new ForwardBackward().Run(new(Words.Graph(Forward, 1), 1, beam), FrameCount, Counted)!;
            return (asked, found.LogTotal);
        }

        Assert.InRange(Run(beam: 5).Asked, 1, Run(beam: 50).Asked - 1);
        Assert.InRange(Run(beam: 50).LogTotal - Run(beam: 5).LogTotal, 1e-9, 0.2);
    }

    [Fact]
    public void A_forced_path_survives_a_long_utterance_that_never_fits_it()
    {
        Posteriors found = new ForwardBackward().Run(
            new(Words.NumeratorGraph([0], Forward)), 3000, (_, pdf) => pdf == Topology.PauseState ? 1 : Math.Exp(-25))!;

        Assert.All(found.Frames, frame => Assert.Equal(1, frame.Values.Sum(), tolerance: 1e-4));
        Assert.Equal(2, found.Frames.Sum(frame => 1 - frame.GetValueOrDefault(Topology.PauseState)), tolerance: 0.01);
    }

    [Fact]
    public void Boosted_MMI_weakens_each_rival_by_how_far_it_agrees_with_the_transcript()
    {
        const double Boost = 0.7;
        int[] wordOfPdf = [0, 1, 1, 2, 2];
        (DecodingGraph numerator, DecodingGraph all) = (Words.NumeratorGraph([1], Forward), Words.Graph(Forward, 1));
        (int[] Pdfs, double Weight)[] right = Paths(numerator, 1, allowSilence: false);
        double Accuracy(int[] pdfs) =>
            right.Sum(path => path.Weight * path.Pdfs.Where((own, t) => wordOfPdf[own] == wordOfPdf[pdfs[t]]).Count())
            / right.Sum(path => path.Weight);
        (int[] Pdfs, double Weight)[] rivals =
            [.. Paths(all, 1, true).Select(path => (path.Pdfs, path.Weight * Math.Exp(-Boost * Accuracy(path.Pdfs))))];

        MmiResult found = new BoostedMmi(new(all), Boost, wordOfPdf, new()).Run(new(numerator), FrameCount, Emission)!;

        double total = right.Sum(path => path.Weight), accuracy = right.Sum(path => path.Weight * Accuracy(path.Pdfs));
        Assert.Equal(
            Math.Log(total / rivals.Sum(path => path.Weight)) - Boost * accuracy / total, found.Objective, 1e-5);
        AssertPosteriors(right, (frame, pdf) => Array.Find(found.Frames[frame], own => own.Pdf == pdf).Numerator);
        AssertPosteriors(rivals, (frame, pdf) => Array.Find(found.Frames[frame], own => own.Pdf == pdf).Denominator);
    }

    private static void AssertPosteriors((int[] Pdfs, double Weight)[] paths, Func<int, int, float> found) =>
        Assert.All(Enumerable.Range(0, FrameCount * PdfCount).Select(i => Math.DivRem(i, PdfCount)), cell =>
            Assert.Equal(
                paths.Where(path => path.Pdfs[cell.Quotient] == cell.Remainder).Sum(path => path.Weight)
                    / paths.Sum(path => path.Weight),
                found(cell.Quotient, cell.Remainder),
                tolerance: 1e-5));

    private double Emission(int frame, int pdf) => _likelihoods[frame * PdfCount + pdf];

    private (int[] Pdfs, double Weight)[] Paths(DecodingGraph graph, double scale, bool allowSilence) =>
    [
        .. from path in ReferenceSearch.Paths(graph, FrameCount)
           where path.GraphState == graph.StateCount - 1 || (allowSilence && path.GraphState == 0)
           let likelihood = path.States.Select((pdf, frame) => Emission(frame, pdf)).Aggregate((a, b) => a * b)
           select (path.States, likelihood * Math.Exp(-scale * path.GraphCostQ8 / 256)),
    ];
}
