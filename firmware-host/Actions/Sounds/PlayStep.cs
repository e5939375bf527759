using Earshot.Host.Actions.Steps;
using Earshot.Host.Toml;
using Earshot.Text;

namespace Earshot.Host.Actions.Sounds;

/// <summary>An action that plays a WAV file.</summary>
internal sealed record PlayStep(string File, Place Place) : Step(Place)
{
    /// <summary>Null if no file is named.</summary>
    public static PlayStep? Read(TomlTable table) =>
        table.FilePath("play") is string file ? new PlayStep(file, table.PlaceOf("play")) : null;

    public override string Describe(Recognition heard) => $"play {Printable.Of(Path.GetFileName(File))}";
}
