using Earshot.CommandLine;

namespace Earshot.Host.Toml;

/// <summary>Collects what is wrong with a file, so that the user can mend it all in one go.</summary>
internal sealed class Faults
{
    private readonly List<Fault> _found = [];

    /// <param name="place">Where it is.</param>
    /// <param name="message">"cause; cure".</param>
    public void Add(Place place, string message) => _found.Add(new Fault(place, message.ReplaceLineEndings(" ")));

    /// <exception cref="InputException">With a line for each fault, in the order of the file.</exception>
    public void ThrowIfAny()
    {
        if (_found.Count > 0)
        {
            throw new InputException(string.Join(
                '\n', _found.OrderBy(fault => fault.Place.Line).Select(fault => $"{fault.Place}: {fault.Message}")));
        }
    }

    private sealed record Fault(Place Place, string Message);
}
