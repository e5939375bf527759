using Earshot.Acoustics.Neural;
using Earshot.Compiling;
using Earshot.Trainer.Batching;
using Earshot.Trainer.Chain;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Tests.Chain;

public sealed class ChainObjectiveTests
{
    /// <summary>More than the eight rows that the denominator's kernel takes at once.</summary>
    private const int PhoneCount = 11;

    private const int Steps = ChainObjective.SliceSteps;

    private readonly Random _random = new(1);
    private readonly BiphoneTying _tying;
    private readonly PhoneTrigram _trigram;
    private readonly StepSequence _sequence;
    private readonly ChainObjective _objective;
    private readonly float[] _gradient;

    public ChainObjectiveTests()
    {
        ushort[] Pdfs(int first) =>
        [
            .. Enumerable.Range(0, PhoneCount * PhoneCount)
                .Select(i => (ushort)(i < PhoneCount ? 0 : first + i / PhoneCount)),
        ];
        _tying =
            new BiphoneTying([.. Enumerable.Range(0, PhoneCount).Select(i => $"P{i}")], Pdfs(0), Pdfs(PhoneCount - 1));
        Take[] takes = [.. Enumerable.Range(0, 60).Select(_ => MakeTake())];
        _trigram = new PhoneTrigram(PhoneCount, takes.Select(take => take.Phones.ToList()));
        _sequence = new StepSequence(takes, _random);
        _objective = new ChainObjective(_tying, _trigram);
        _gradient = new float[Steps * _objective.OutputCount];
    }

    [Fact]
    public void The_gradient_foretells_what_a_small_step_does_to_the_loss()
    {
        float[] outputs = [.. _gradient.Select(_ => (float)_random.Gaussian())];
        _objective.Evaluate(_sequence, 0, outputs, _gradient);
        float[] direction = [.. _gradient.Select((own, i) => i % _objective.OutputCount < _tying.PdfCount ? own : 0)];
        double LossAfter(float step) =>
            Steps * _objective.Evaluate(
                _sequence, 0, [.. outputs.Zip(direction, (own, by) => own + step * by)], _gradient);

        Assert.Equal(1, (LossAfter(0.02f) - LossAfter(-0.02f)) / 0.04 / direction.Sum(own => own * own), 0.005);
    }

    [Fact]
    public void Scores_that_follow_the_alignment_leave_no_loss_and_flat_ones_do()
    {
        float[] outputs = new float[_gradient.Length];
        Assert.InRange(_objective.Evaluate(_sequence, 0, outputs, _gradient), 0.2, 3);

        for (int step = 0; step < Steps; step++)
        {
            PhoneSpan span = _sequence.Phones.FindLast(own => own.Start <= step);
            ushort[] pdfs = span.Start == step ? _tying.EntryPdfs : _tying.LoopPdfs;
            outputs[step * _objective.OutputCount + pdfs[_tying.IndexOf(0, span.Phone)]] = 20;
        }

        // All that is left is where each stretch may have started.
        Assert.InRange(_objective.Evaluate(_sequence, 0, outputs, _gradient), 0, 0.03);
    }

    [Fact]
    public void Each_context_of_the_trigram_has_a_distribution_with_no_silence_after_silence() => Assert.All(
        Enumerable.Range(0, PhoneCount * PhoneCount),
        context =>
        {
            (int left, int phone) = Math.DivRem(context, PhoneCount);
            float[] next = [.. _trigram.After(left, phone)];
            Assert.Equal(1, next.Sum(), 1e-5);
            Assert.Equal(phone == BiphoneTying.Silence ? 1 : 0, next.Count(own => own == 0));
        });

    private Take MakeTake() => new(
        new short[100 * NetworkInput.RowLength],
        [.. Enumerable.Range(0, 10).Select(i => new PhoneSpan(i % 9 == 0 ? 0 : _random.Next(1, PhoneCount), 10 * i))],
        FirstLabelledFrame: 0);
}
