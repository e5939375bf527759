using System.Numerics.Tensors;
using Earshot.Acoustics.Neural;
using Earshot.Compiling;
using Earshot.Tools.Neural;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Batching;

/// <summary>
/// Takes joined into one long labelled sequence of the network's steps, which can be cut anywhere. No step is wasted on
/// padding, and the network learns that the scene may change at any time.
/// </summary>
internal sealed class StepSequence
{
    private readonly List<(Take Take, int LastFrame)> _steps = [];
    private readonly List<PhoneSpan> _phones = [new(BiphoneTying.Silence, 0)];

    /// <param name="random">Chooses which of its first frames each take starts with.</param>
    public StepSequence(IEnumerable<Take> takes, Random random)
    {
        foreach (Take take in takes)
        {
            int firstStep = _steps.Count;
            int firstFrame = random.Next(NetworkInput.StepFrames) + NetworkInput.WindowFrames - 1;
            for (int frame = firstFrame;
                frame < take.RowsQ8.Length / NetworkInput.RowLength;
                frame += NetworkInput.StepFrames)
            {
                _steps.Add((take, frame));
            }

            foreach (PhoneSpan span in take.Phones.Skip(1))
            {
                // The first step with most of its frames in the phone; but each phone needs a step of its own.
                int step = firstStep + (span.Start + NetworkInput.StepFrames - firstFrame) / NetworkInput.StepFrames;
                _phones.Add(span with { Start = Math.Max(step, _phones[^1].Start + 1) });
            }
        }
    }

    public int Length => _steps.Count;

    /// <summary>Their starts are steps here, and rise strictly. No silence follows another.</summary>
    public List<PhoneSpan> Phones => _phones;

    public bool IsLabelled(int step) => _steps[step].LastFrame > _steps[step].Take.FirstLabelledFrame;

    /// <summary>The first and the last step stand in for those beyond the ends.</summary>
    public void CopyInput(int firstStep, Span<float> input)
    {
        Span<short> stepQ8 = stackalloc short[NetworkInput.StepLength];
        for (int i = 0; i < input.Length / stepQ8.Length; i++)
        {
            (Take take, int last) = _steps[Math.Clamp(firstStep + i, 0, Length - 1)];
            NetworkInput.Splice(
                take.RowsQ8.AsSpan((last + 1 - NetworkInput.WindowFrames) * NetworkInput.RowLength), stepQ8);
            TensorPrimitives.ConvertChecked<short, float>(stepQ8, input.Slice(i * stepQ8.Length, stepQ8.Length));
        }

        TensorPrimitives.Divide(input, 1 << FloatEncoder.InputBits, input);
    }
}
