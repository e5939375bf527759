using System.Text;
using Earshot.Host.Actions.Steps;

namespace Earshot.Host.Actions.Programs;

/// <summary>Copies the start of what a program prints to the log, with its name before each line.</summary>
internal static class ProgramOutput
{
    /// <summary>For each stream of each run: room for an error and its trace, but not for a flood.</summary>
    private const int MaxCharacters = 4096;

    /// <summary>Reads to the end, so that the program never blocks on a full pipe, and closes the stream.</summary>
    public static async Task RelayAsync(StreamReader stream, string program, ActionLog log)
    {
        using StreamReader owned = stream;
        var line = new StringBuilder();
        char[] block = new char[1024];
        int room = MaxCharacters;
        while (room > 0 && await stream.ReadAsync(block, 0, Math.Min(room, block.Length)) is > 0 and int count)
        {
            room -= count;
            foreach (char c in block.AsSpan(0, count))
            {
                if (c == '\n')
                {
                    EndLine();
                }
                else if (c == '\t' || !char.IsControl(c))
                {
                    line.Append(c);
                }
            }
        }

        EndLine();
        if (room == 0 && await stream.ReadAsync(block) > 0)
        {
            log.Note($"{program}: [further output is not shown]");
            await stream.BaseStream.CopyToAsync(Stream.Null);
        }

        void EndLine()
        {
            if (line.Length > 0)
            {
                log.Note($"{program}: {line}");
                line.Clear();
            }
        }
    }
}
