namespace Earshot;

/// <summary>A file is no model, or is cut short, damaged or too new. The message says which, and what to do.</summary>
public sealed class ModelFormatException : IOException
{
    internal ModelFormatException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
