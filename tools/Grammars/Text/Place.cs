namespace Earshot.Tools.Grammars.Text;

/// <summary>A line of a file, counted from 1.</summary>
internal readonly record struct Place(string File, int Line)
{
    public override string ToString() => $"{File}:{Line}";
}
