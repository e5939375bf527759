namespace Earshot.Tests.Support;

/// <summary>A folder that is deleted after the test.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("earshot-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, byte[] contents)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllBytes(this[name], contents);
        return this[name];
    }

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, short[] samples) => Write(name, Wav.Of(samples));

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
