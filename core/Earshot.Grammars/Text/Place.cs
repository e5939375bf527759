namespace Earshot.Text;

/// <summary>A line of a file, counted from 1. It prints as <c>file:line</c>, to begin a message with.</summary>
internal readonly record struct Place(string File, int Line)
{
    public override string ToString() => $"{Printable.Of(File)}:{Line}";
}
