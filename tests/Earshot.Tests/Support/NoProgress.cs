using Earshot.Tools;

namespace Earshot.Tests.Support;

internal sealed class NoProgress : IProgressDisplay
{
    public void Begin(string stage, int stepCount)
    {
    }

    public void Step()
    {
    }

    public void Note(string text)
    {
    }
}
