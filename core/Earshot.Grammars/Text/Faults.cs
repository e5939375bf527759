namespace Earshot.Text;

/// <summary>Collects what is wrong with some files, so that the user can mend it all in one go.</summary>
internal sealed class Faults
{
    /// <summary>Faults listed before reading stops. More are seldom news, but a sign of the wrong file.</summary>
    public const int Limit = 20;

    private readonly List<Fault> _found = [];

    /// <param name="message">"cause; cure".</param>
    /// <exception cref="InputException">There are too many to go on.</exception>
    public void Add(Place place, string message)
    {
        if (_found.Count == Limit)
        {
            throw new InputException(
                $"{Listing()}\n{Printable.Of(place.File)}: there are more faults; mend these first");
        }

        if (!_found.Exists(fault => fault.Place == place && fault.Message == message))
        {
            _found.Add(new Fault(place, message));
        }
    }

    /// <exception cref="InputException">With a line for each fault, in the order of each file.</exception>
    public void ThrowIfAny()
    {
        if (_found.Count > 0)
        {
            throw new InputException(Listing());
        }
    }

    private string Listing() => string.Join('\n', _found
        .GroupBy(fault => fault.Place.File)
        .SelectMany(file => file.OrderBy(fault => fault.Place.Line))
        .Select(fault => $"{fault.Place}: {fault.Message.ReplaceLineEndings(" ")}"));

    private sealed record Fault(Place Place, string Message);
}
