using System.Globalization;
using Earshot.Text;

namespace Earshot.Tools.Sphinx;

/// <summary>A check of a model's <c>feat.params</c> against what our front end computes.</summary>
internal static class FeatureSettings
{
    private const int MaxBytes = 64 << 10;

    /// <summary>
    /// What Sphinx takes when the file is silent, and the values that we match. The first is the one to name.
    /// </summary>
    private static readonly Dictionary<string, (string Default, string[] Matched)> Needs = new()
    {
        ["-samprate"] = ("16000", ["16000"]),
        ["-frate"] = ("100", ["100"]),
        ["-wlen"] = ("0.025625", ["0.025625", "0.0256", "0.025"]),
        ["-nfft"] = ("512", ["512", "0"]),
        ["-alpha"] = ("0.97", ["0.97"]),
        ["-nfilt"] = ("40", ["25"]),
        ["-lowerf"] = ("133.33334", ["130"]),
        ["-upperf"] = ("6855.4976", ["6800"]),
        ["-round_filters"] = ("yes", ["yes"]),
        ["-doublebw"] = ("no", ["no"]),
        ["-unit_area"] = ("yes", ["yes"]),
        ["-warp_params"] = ("1", ["1"]),
        ["-logspec"] = ("no", ["no"]),
        ["-smoothspec"] = ("no", ["no"]),
        ["-transform"] = ("legacy", ["dct"]),
        ["-ncep"] = ("13", ["13"]),
        ["-ceplen"] = ("13", ["13"]),
        ["-lifter"] = ("0", ["22"]),
        ["-feat"] = ("1s_c_d_dd", ["1s_c_d_dd"]),
        ["-svspec"] = ("0-38", ["0-12/13-25/26-38", "0-38"]),
        ["-agc"] = ("none", ["none"]),
        ["-cmn"] = ("live", ["batch", "live", "current", "prior"]),
        ["-varnorm"] = ("no", ["no"]),
        ["-ldadim"] = ("0", ["0"]),
    };

    /// <summary>These change nothing that a model learns, or nothing that our own cleaning does not do too.</summary>
    private static readonly string[] Harmless =
    [
        "-model", "-cmninit", "-dither", "-seed", "-remove_dc", "-remove_noise", "-remove_silence", "-agcthresh",
        "-warp_type", "-input_endian", "-verbose",
    ];

    /// <exception cref="InputException">It names every setting that we cannot match.</exception>
    public static void Check(string path)
    {
        Dictionary<string, string> given = Read(path);
        List<string> unmatched =
        [
            .. from need in Needs
               let value = given.GetValueOrDefault(need.Key, need.Value.Default)
               where !need.Value.Matched.Contains(Plain(value))
               let source = given.ContainsKey(need.Key) ? "" : " by default"
               select $"{need.Key} {value}{source} (ours is {need.Value.Matched[0]})",
            .. given.Keys.Except(Needs.Keys).Except(Harmless).Select(name => $"{name} (ours has no such setting)"),
        ];
        if (unmatched.Count > 0)
        {
            throw new InputException(
                $"{path}: our front end cannot match {string.Join(", ", unmatched)}; "
                + "use a model trained with our values");
        }
    }

    private static Dictionary<string, string> Read(string path)
    {
        string[] fields =
        [
            .. TextFile.Read(path, MaxBytes).ToLowerInvariant().Split('\n')
                .SelectMany(line => line.Split('#')[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)),
        ];
        Dictionary<string, string> given = [];
        foreach (string[] pair in fields.Chunk(2))
        {
            given[pair[0]] = pair is [['-', ..], string value]
                ? value.Trim('"', '\'')
                : throw new InputException(
                    $"{path}: \"{pair[0]}\" is no setting with a value; write each as -name value");
        }

        return given;
    }

    private static string Plain(string value) => value switch
    {
        "true" => "yes",
        "false" => "no",
        _ when double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) =>
            number.ToString(CultureInfo.InvariantCulture),
        _ => value,
    };
}
