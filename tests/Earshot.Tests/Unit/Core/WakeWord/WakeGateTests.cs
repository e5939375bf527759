using System.Globalization;
using Earshot.WakeWord;

namespace Earshot.Tests.Unit.Core.WakeWord;

public class WakeGateTests
{
    // A script has utterances with their times in seconds: w for the wake phrase, c for a command, ? if doubtful.
    // A bare number is the time passing in silence. The gate stays open for 5 s.
    [Theory]
    [InlineData("c0-1 99", "Asleep 0")]
    [InlineData("w0-1 5", "Wake 0")]
    [InlineData("w0-1 c2-3 c4-5 6 c7-8", "Wake 0", "Command 2", "Command 4", "Timeout 6", "Asleep 7")]
    [InlineData("w0-1 c5-8 9", "Wake 0", "Command 5", "Timeout 8")]
    [InlineData("w0-1 c6-7", "Wake 0", "Timeout 6", "Asleep 6")]
    [InlineData("w0-1 w5-7 c11-12 13", "Wake 0", "Wake 5", "Command 11", "Timeout 12")]
    [InlineData("w0-1 w7-8 99 99", "Wake 0", "Timeout 6", "Wake 7", "Timeout 13")]
    [InlineData("w0-1+c1-2", "Wake 0", "Command 1")]
    [InlineData("w0-1+c9-10", "Wake 0", "Timeout 6", "Asleep 9")]
    [InlineData("w0-1? w2-3+c3-4? c5-6", "Asleep 0", "Asleep 3", "Asleep 5")]
    [InlineData("w0-1 c2-3? w4-5? 99", "Wake 0", "Rejected 2", "Rejected 4", "Timeout 6")]
    public void A_command_counts_if_it_starts_in_time(string script, params string[] expected)
    {
        List<string> events = [];
        var gate =
            new WakeGate(TimeSpan.FromSeconds(5), heard => events.Add($"{heard.Kind} {heard.Start.TotalSeconds}"));
        foreach (string item in script.Split(' '))
        {
            if (char.IsDigit(item[0]))
            {
                gate.Advance(Seconds(item));
            }
            else
            {
                string[] parts = item.TrimEnd('?').Split('+');
                gate.Add(Find(parts, 'w'), Find(parts, 'c'), isConfident: !item.EndsWith('?'));
            }
        }

        Assert.Equal(expected, events);
    }

    private static Recognition? Find(string[] parts, char kind) =>
        parts.SingleOrDefault(part => part[0] == kind)?[1..].Split('-') is [string start, string end]
            ? new Recognition("", Model.BuiltIn.Grammar.Interpret([0]), Seconds(start), Seconds(end), confidenceQ15: 0)
            : null;

    private static TimeSpan Seconds(string text) => TimeSpan.FromSeconds(int.Parse(text, CultureInfo.InvariantCulture));
}
