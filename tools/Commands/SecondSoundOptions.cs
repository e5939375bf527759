using System.CommandLine;
using System.Numerics.Tensors;
using Earshot.CommandLine;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;

namespace Earshot.Tools.Commands;

/// <summary>The options that put talk or music behind the commands.</summary>
internal sealed class SecondSoundOptions
{
    private const double DefaultSnr = 10;

    /// <summary>An hour of each is enough to draw from, and bounds the memory.</summary>
    private const int MostSamples = 3600 * Waveform.Rate;

    private readonly Option<string> _talk = OptionKinds.Location(
        "--talk", "MANIFEST", "Also test with this speech going on behind: a table, a folder or a WAV file");

    private readonly Option<string> _music =
        OptionKinds.Location("--music", "FOLDER", "Also test with the WAV files of music here going on behind");

    private readonly Option<double?> _snr = OptionKinds.Number(
        "--behind", $"How far under the commands that talk or music is [default: {DefaultSnr}]", -100, 100, "DB");

    public SecondSoundOptions(Command command)
    {
        Array.ForEach<Option>([_talk, _music, _snr], command.Add);
        command.Validators.Add(result =>
        {
            if (result.GetResult(_snr) is not null && (result.GetResult(_talk) ?? result.GetResult(_music)) is null)
            {
                result.AddError("--behind needs --talk or --music");
            }
        });
    }

    /// <summary>Talk that is no more than a command is left out, as it would rightly be heard.</summary>
    public SecondSound[] Read(ParseResult call, Intake intake, Model model)
    {
        Clip[] talk = intake.Others(call.GetValue(_talk) is string path ? [path] : []);
        double snr = call.GetValue(_snr) ?? DefaultSnr;
        return
        [
            .. Join(
                "talk",
                talk.Where(clip => model.Grammar.FindPhrase(clip.Row.Text) is null).Select(clip => clip.Samples),
                snr),
            .. Join("music", intake.Sounds(call.GetValue(_music)).Select(sound => sound.Samples), snr),
        ];
    }

    /// <summary>
    /// One sound of the recordings, each at the same level and without its outer pauses; none if it is empty.
    /// </summary>
    private static SecondSound[] Join(string name, IEnumerable<short[]> recordings, double snr)
    {
        (List<float> all, var meter) = ([], new SnrMeter());
        foreach (short[] recording in recordings.TakeWhile(_ => all.Count < MostSamples))
        {
            float[] sound = Waveform.Trim(Waveform.FromPcm(recording));
            TensorPrimitives.Multiply(sound, meter.UnitGain(sound), sound);
            all.AddRange(sound);
        }

        float[] joined = [.. all];
        TensorPrimitives.Divide(joined, 2 * Waveform.Peak(joined) + float.Epsilon, joined);
        return joined.Any(sample => sample != 0) ? [new(new TestNoise(name, joined), snr)] : [];
    }
}
