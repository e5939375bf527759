namespace Earshot.Tests.Support;

/// <summary>The sample head unit.</summary>
internal static class HeadUnit
{
    public static string GrammarPath { get; } = Repository.PathOf("samples/head-unit/head-unit.gram");

    public static string ContactsPath { get; } = Repository.PathOf("samples/head-unit/contacts.csv");

    public static string ConfigurationPath { get; } = Repository.PathOf("samples/head-unit/head-unit.toml");

    public static Grammar Grammar { get; } =
        Grammar.Load(GrammarPath, new GrammarOptions { Lists = { ["contact"] = ListItem.ReadFile(ContactsPath) } });

    /// <summary>Each phrase with a pause of two seconds after it. A dash is a longer silence.</summary>
    public static short[] Talk(string voice, params string[] phrases) => Speech.Stream(
    [
        .. from phrase in phrases
           from part in (short[][])[phrase == "-" ? Speech.Pause(5) : Speech.Of(phrase, voice), Speech.Pause(2)]
           select part,
    ]);
}
