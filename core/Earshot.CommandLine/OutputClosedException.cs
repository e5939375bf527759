namespace Earshot.CommandLine;

/// <summary>The reader of standard output has had enough, as <c>head</c> does. That is nobody's fault.</summary>
internal sealed class OutputClosedException() : IOException("standard output: its reader has gone");
