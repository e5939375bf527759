using Earshot.Text;

namespace Earshot;

/// <summary>
/// A grammar, list or dictionary cannot be read or compiled. Each line of the message has a place, a cause and a cure.
/// </summary>
public sealed class GrammarException : Exception
{
    private GrammarException(InputException fault)
        : base(fault.Message, fault.InnerException)
    {
    }

    internal static T Translate<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException fault)
        {
            throw new GrammarException(fault);
        }
    }
}
