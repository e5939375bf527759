using System.Text;
using Earshot.Text;

namespace Earshot.Tests.Unit.Grammars;

public sealed class TextFileTests
{
    [Fact]
    public void Every_character_of_Windows_1252_reads_as_the_runtime_decodes_it()
    {
        using var scratch = new Scratch();
        byte[] bytes = [.. Enumerable.Range(0x80, 0x80).SelectMany(code => new[] { (byte)code, (byte)' ' })];
        File.WriteAllBytes(scratch["western.txt"], bytes);

        Assert.Equal(
            CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes),
            TextFile.Read(scratch["western.txt"], bytes.Length));
    }
}
