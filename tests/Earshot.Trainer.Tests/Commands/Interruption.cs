using Earshot.Tools;

namespace Earshot.Trainer.Tests.Commands;

/// <summary>A display of progress that stops a run after some of its updates.</summary>
internal sealed class Interruption(int afterSteps) : IProgressDisplay
{
    private string _stage = "";

    public void Begin(string stage, int stepCount) => _stage = stage;

    public void Step()
    {
        if (_stage == "Training" && --afterSteps == 0)
        {
            throw new OperationCanceledException();
        }
    }

    public void Note(string text)
    {
    }
}
