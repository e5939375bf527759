namespace Earshot.Native;

/// <summary><c>earshot_status</c>.</summary>
internal enum Status
{
    Ok,
    BadCall,
    BadInput,
    NoMemory,
    Internal,
}

/// <summary>The caller has broken a rule of the interface.</summary>
internal sealed class BadCallException(string message) : Exception(message);
