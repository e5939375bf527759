using System.Text;
using Earshot.Control;

namespace Earshot.Host.Listening;

/// <summary>
/// The reader of orders, one a line, on a thread of its own. When their stream ends, listening goes on.
/// </summary>
internal static class OrderReader
{
    public static void Start(Stream input, Action<string> answer) =>
        new Thread(() => Run(input, answer)) { Name = "orders", IsBackground = true }.Start();

    /// <summary>Those that are not blank. One that is too long for an order is cut just after the limit.</summary>
    internal static IEnumerable<string> LinesOf(Stream input)
    {
        using var reader = new StreamReader(input);
        var line = new StringBuilder();
        for (int next = 0; next >= 0;)
        {
            next = ReadOrEnd(reader);
            if (next is < 0 or '\n')
            {
                if (line.ToString() is var text && !string.IsNullOrWhiteSpace(text))
                {
                    yield return text;
                }

                line = new StringBuilder();
            }
            else if (line.Length <= JsonFields.MaxLength)
            {
                line.Append((char)next);
            }
        }
    }

    private static void Run(Stream input, Action<string> answer)
    {
        foreach (string line in LinesOf(input))
        {
            answer(line);
        }
    }

    private static int ReadOrEnd(StreamReader reader)
    {
        try
        {
            return reader.Read();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ObjectDisposedException)
        {
            return -1;
        }
    }
}
