using Earshot.Host.Toml;

namespace Earshot.Host.Wyoming;

/// <summary>The Wyoming server's settings in a configuration.</summary>
/// <param name="Language">The code that Home Assistant offers the model for.</param>
internal sealed record ServerSettings(ServerAddress? Address = null, string? Language = null)
{
    public static ServerSettings Read(TomlTable top)
    {
        string? typed = top.Text("wyoming", ServerAddress.Expected);
        ServerAddress? address = typed is null ? null : ServerAddress.Parse(typed);
        if (typed is not null && address is null)
        {
            top.Refuse("wyoming", $"bad value for wyoming; write {ServerAddress.Expected}");
        }

        return new ServerSettings(address, top.Text("language"));
    }
}
