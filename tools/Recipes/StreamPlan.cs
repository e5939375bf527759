using System.Globalization;
using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Streams;
using Earshot.FixedPoint;
using Earshot.ModelFiles;
using Earshot.Text;
using Earshot.Tools.Masters;
using Earshot.Tools.Scorers.Hmm2;

namespace Earshot.Tools.Recipes;

/// <summary>The features of one stream, and its weight.</summary>
internal sealed record StreamPlan(FeatureKind[] Features, int WeightQ8)
{
    /// <summary>In the order of <see cref="FeatureKind"/>.</summary>
    public static string[] Names { get; } =
        ["lda", "mfcc", "ff2", "index", "mean9", "mean2s", "energy2s", "formants", "subbands", "wavelets"];

    /// <summary>The features of an observation.</summary>
    public int Width => Features.Sum(kind => kind switch
    {
        FeatureKind.Lda => GmmSet.UsualDimensions,
        FeatureKind.Formants => Hmm2Trainer.UsualInnerStates - 1,
        FeatureKind.Subbands => Hmm2Trainer.UsualInnerStates,
        _ => FeatureKinds.CreateFixed(kind).Width,
    });

    /// <summary>
    /// Reads names with commas between them, which are appended. A weight after a name ends a stream, as in
    /// <c>mfcc,mean9:1,formants:0.3</c>.
    /// </summary>
    /// <param name="scorer">That of the first stream. The others have plain Gaussians.</param>
    /// <exception cref="FormatException">With the cause and the cure.</exception>
    public static StreamPlan[] Parse(string text, ScorerKind scorer)
    {
        (List<StreamPlan> streams, List<FeatureKind> open) = ([], []);
        foreach (string[] item in text.Split(',').Select(item => item.Split(':', 2, StringSplitOptions.TrimEntries)))
        {
            FeatureKind kind = KindOf(item[0]);
            open.Add(open.Contains(kind) ? throw new FormatException($"{item[0]} is named twice in one stream; name it once") : kind);
            if (item is [_, string weight])
            {
                streams.Add(new([.. open], WeightOf(weight)));
                open.Clear();
            }
        }

        streams.AddRange(open is [] ? [] : [new([.. open], Fixed.OneQ8)]);
        string? fault = streams.Count > MultiStreamModel.MaxStreams ? $"there can be {MultiStreamModel.MaxStreams} streams at most; append some"
            : streams.All(own => own.WeightQ8 == 0) ? "no stream has any weight; give one a weight above 0"
            : streams.Select((own, i) => own.ObstacleTo(i == 0 ? scorer : ScorerKind.Gmm)).FirstOrDefault(own => own is not null);
        return fault is null ? [.. streams] : throw new FormatException(fault);
    }

    private static FeatureKind KindOf(string name) => Array.IndexOf(Names, name.ToLowerInvariant()) is >= 0 and int index
        ? (FeatureKind)index
        : throw new FormatException($"there is no \"{Printable.Of(name)}\"; name {Spelling.Alternatives(Names)}");

    private static int WeightOf(string text)
    {
        const int Most = MultiStreamModel.MaxWeightQ8 / Fixed.OneQ8;
        return double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double weight) && weight is >= 0 and <= Most
            ? (int)Math.Round(weight * Fixed.OneQ8)
            : throw new FormatException($"\"{Printable.Of(text)}\" is no weight; give a number from 0 to {Most}, as in ff2:0.5");
    }

    private string? ObstacleTo(ScorerKind scorer) =>
        scorer == ScorerKind.Trees ? (Features is [FeatureKind.Wavelets] ? null : "the trees score wavelets alone; make the rest a stream, as in wavelets:1,mfcc:1")
        : Features.Contains(FeatureKind.Wavelets) ? "wavelets need --scorer wavelet-tree, and come first"
        : scorer == ScorerKind.Hmm2 ? (Features is [FeatureKind.Ff2] or [FeatureKind.Ff2, FeatureKind.Index] ? null : "hmm2 scores ff2 or ff2,index; make the rest a stream, as in ff2,index:1,mfcc:1")
        : Features.Contains(FeatureKind.Index) ? "index needs --scorer hmm2, and follows its ff2"
        : Width > GmmSet.MaxDimensions ? $"{Width} values are appended, past the limit of {GmmSet.MaxDimensions}; make some a stream, as in mfcc:1,ff2:1"
        : null;
}
