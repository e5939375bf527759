using System.Text;
using Earshot.CommandLine;
using Earshot.Text;

namespace Earshot.Host.Recording;

/// <summary>
/// The manifest of a <see cref="TakeFolder"/>. The user edits it, also while listening goes on, so each row is added
/// with the columns, delimiter, line ends and encoding that the file has then.
/// </summary>
internal sealed class TakeManifest(string path)
{
    private const string Header = "path\ttext\theard\tconfidence\n";

    /// <summary>Makes it if it is missing. Returns its length, and the files that it lists.</summary>
    /// <exception cref="InputException">It cannot be written, or is another's.</exception>
    public (long Length, string[] Files) Open() => InputException.Guard(path, () =>
    {
        using FileStream stream = OpenStream();
        DelimitedText table = Read(stream).Table;
        int column = Array.IndexOf(table.Header, "path");
        return (stream.Length, table.Rows.Select(row => row.Cells.ElementAtOrDefault(column) ?? "").ToArray());
    });

    /// <summary>Adds a whole row or nothing, and returns its length.</summary>
    /// <inheritdoc cref="Open" path="/exception"/>
    public int Append(string file, Take take) => InputException.Guard(path, () =>
    {
        using FileStream stream = OpenStream();
        (DelimitedText table, byte[] old) = Read(stream);
        Encoding encoding = TextFile.Guess(old) ?? Encoding.Latin1;
        string text = encoding.GetString(old);
        string lineEnd = text.Contains("\r\n") ? "\r\n" : text.Contains('\r') ? "\r" : "\n";
        string cells = string.Join(table.Delimiter, table.Header.Select(column => Quoted(table, column switch
        {
            "path" => file,
            "heard" => take.Heard,
            "confidence" => $"{take.Confidence:F2}",
            _ => "",
        })));
        byte[] row = encoding.GetBytes($"{(text[^1] is '\n' or '\r' ? "" : lineEnd)}{cells}{lineEnd}");
        Write(stream, row);
        return row.Length;
    });

    private static string Quoted(DelimitedText table, string cell) =>
        cell.Contains('"') || cell.Contains(table.Delimiter) ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;

    private static void Write(FileStream stream, byte[] bytes)
    {
        long length = stream.Seek(0, SeekOrigin.End);
        try
        {
            stream.Write(bytes);
            stream.Flush(flushToDisk: true);
        }
        catch (Exception fault) when (WriteFault.Explain(fault) is string cause)
        {
            stream.SetLength(length);
            throw new IOException(cause, fault);
        }
    }

    private FileStream OpenStream() =>
        new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);

    private (DelimitedText Table, byte[] Bytes) Read(FileStream stream)
    {
        if (stream.Length == 0)
        {
            Write(stream, Encoding.UTF8.GetBytes(Header));
        }

        byte[] bytes = stream.Length <= ManifestFile.MaxBytes
            ? new byte[stream.Length]
            : throw new IOException("it is as long as a manifest may be; name another folder");
        stream.Position = 0;
        stream.ReadExactly(bytes);

        // Rows without a text would spoil a manifest that was written for training.
        static bool IsHeader(string[] names) => names.Contains("path") && names.Contains("heard");

        DelimitedText table = DelimitedText.Find(TextFile.Read(path, bytes), IsHeader, DelimitedText.TopLines)
            ?? throw new IOException("it lacks the columns path and heard; move it away, or name another folder");
        return (table, bytes);
    }
}
