using Earshot.Text;

namespace Earshot.Tools.Corpus;

/// <summary>
/// The reader of all that a command was given. It goes on past each fault, so that one run lists every bad row and file
/// before any long work starts. What it returns is incomplete until <see cref="Finish"/> has passed.
/// </summary>
/// <param name="warn">Is told what a folder holds that is not used, unless there are faults to mend first.</param>
/// <param name="model">The one that will hear the clips, if any. Numerals are spelt out where it needs that.</param>
internal sealed class Intake(IProgressDisplay progress, Action<string> warn, Model? model = null)
{
    private readonly List<string> _faults = [];
    private readonly List<string?> _warnings = [];
    private readonly List<string> _files = [];

    /// <summary>The result of some other reading; null if that has faults.</summary>
    public T? Try<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException fault)
        {
            _faults.Add(fault.Message);
            return null;
        }
    }

    /// <param name="manifests">Tables or folders.</param>
    /// <param name="check">Gives "cause; cure" for a clip that cannot be used.</param>
    public Clip[] Clips(
        string[] manifests, Func<Clip, string?>? check = null, RequiredLabels needed = RequiredLabels.Words) =>
        [.. Load(Rows(manifests, needed), check).OfType<Clip>()];

    /// <summary>Speech that is no command, and so needs no text.</summary>
    /// <param name="manifests">Tables, folders or WAV files.</param>
    public Clip[] Others(string[] manifests) => [.. Load(Rows(manifests, RequiredLabels.None)).OfType<Clip>()];

    /// <summary>Recordings that need no text, each with the close recording that its row may name.</summary>
    /// <param name="manifests">Tables, folders or WAV files.</param>
    public (Clip Far, Clip? Close)[] Pairs(string[] manifests)
    {
        ManifestRow[] rows = Rows(manifests, RequiredLabels.None);
        IEnumerable<ManifestRow> close =
            rows.Where(row => row.ClosePath is not null).Select(row => row with { Path = row.ClosePath! });
        Clip?[] clips = Load([.. rows, .. close]);
        int nextClose = rows.Length;
        return [.. rows.Select((row, i) => (clips[i]!, row.ClosePath is null ? null : clips[nextClose++]))];
    }

    /// <summary>The WAV files in a folder, or one such file; none for null.</summary>
    public Sound[] Sounds(string? folder)
    {
        string[]? files = folder is null ? null : File.Exists(folder) ? [folder] : Try(() => SoundFiles(folder));
        Clip?[] clips = Load(
            Array.ConvertAll(files ?? [], ManifestRow.Of),
            clip => clip.Samples.AsSpan().ContainsAnyExcept((short)0) ? null : "it is silent; take it out of there");
        return
        [
            .. clips.OfType<Clip>()
                .Select(clip => new Sound(Path.GetFileNameWithoutExtension(clip.Row.Path), clip.Samples)),
        ];
    }

    /// <summary>Returns every table and recording that was read.</summary>
    /// <exception cref="InputException">With a line for each fault.</exception>
    public IReadOnlyList<string> Finish()
    {
        if (_faults.Count > 0)
        {
            throw new InputException(string.Join('\n', _faults.Distinct()));
        }

        _warnings.OfType<string>().ToList().ForEach(warn);
        return _files;
    }

    private string[] SoundFiles(string folder) => InputException.Guard(folder, () =>
    {
        string[] files = RecordingFolder.WaveFiles(folder) is [_, ..] found
            ? found
            : throw new IOException("no WAV files in this folder; convert the recordings, or name another");
        _warnings.Add(RecordingFolder.ExplainLeftOut(folder, files));
        return files;
    });

    private ManifestRow[] Rows(string[] manifests, RequiredLabels needed) =>
    [
        .. manifests.SelectMany(manifest => Try(() => Rows(manifest, needed)) ?? [])
            .Select(row => row with { Words = [.. row.Words.SelectMany(AsHeard)] }),
    ];

    private List<ManifestRow> Rows(string manifest, RequiredLabels needed) => InputException.Guard(manifest, () =>
    {
        string source = RecordingFolder.TableIn(manifest) ?? manifest;
        _files.Add(source);
        List<ManifestRow> rows = Manifest.Read(source, _faults, needed);
        _warnings.Add(Directory.Exists(source)
            ? RecordingFolder.ExplainLeftOut(source, rows.Select(row => row.Path))
            : RecordingFolder.ExplainSecondTable(manifest));
        return rows;
    });

    private string[] AsHeard(string word) =>
        model is not null && Spoken.AsHeardBy(model, word).Split(' ') is var heard && heard.All(model.Grammar.HasWord)
            ? heard
            : [word];

    /// <summary>Null in the place of each bad one.</summary>
    private Clip?[] Load(ManifestRow[] rows, Func<Clip, string?>? check = null)
    {
        if (rows.Length > 0)
        {
            progress.Begin("Reading recordings", rows.Length);
        }

        (Clip? Clip, string? Fault)[] outcomes = Shards.Map(rows, () => progress, (display, row) =>
        {
            display.Step();
            return Load(row, check);
        });
        _files.AddRange(rows.Select(row => row.Path));
        _faults.AddRange(outcomes.Select(outcome => outcome.Fault).OfType<string>());
        return Array.ConvertAll(outcomes, outcome => outcome.Clip);
    }

    private static (Clip? Clip, string? Fault) Load(ManifestRow row, Func<Clip, string?>? check)
    {
        try
        {
            var clip = new Clip(row, InputException.Guard(row.Path, () => Recordings.Load(row.Path)));
            return check?.Invoke(clip) is string fault ? (null, row.Blame(fault)) : (clip, null);
        }
        catch (InputException fault)
        {
            return (null, row.Origin is null ? fault.Message : $"{row.Origin}: {fault.Message}");
        }
    }
}
