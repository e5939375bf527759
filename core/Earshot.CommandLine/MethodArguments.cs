using System.Collections.Immutable;
using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Earshot.Acoustics;
using Earshot.Arithmetic;
using Earshot.Tracking;

namespace Earshot.CommandLine;

/// <summary>The options that choose how noise is dealt with, in both programs.</summary>
internal sealed class MethodArguments
{
    private const string All = "all";

    private static readonly TrackerSettings Usual = Method.Default.Tracker;

    private readonly Option<ImmutableArray<CompensationMethod>?> _compensations;
    private readonly Option<ImmutableArray<TrackerKind>?> _trackers;

    private readonly Option<double?> _forgetting = OptionKinds.Fraction(
        "--forgetting",
        "With a proximal tracker: what a frame leaves of the past "
        + $"[default: {(double)Usual.ForgettingQ15 / Fixed.OneQ15:F2}]");

    private readonly Option<double?> _relaxation = OptionKinds.Number(
        "--relaxation", "With a proximal tracker: 1 is sequential EM, and less is bolder [default: 1]", 0.1, 10);

    private readonly Option<int?> _nBest = OptionKinds.Parsed<int>(
        "--n-best",
        "N|all",
        "Components of the speech prior to integrate in each frame [default: the model's]",
        "a whole number from 1, or all",
        text => text == All ? int.MaxValue
            : int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= 1 ? value
            : null);

    /// <param name="command">It gets the options.</param>
    /// <param name="takesLists">Several compensations and trackers may be named, to be compared.</param>
    public MethodArguments(Command command, bool takesLists = false)
    {
        _compensations =
            Choice("--compensation", "What is done about the noise", Method.Default.Compensation, takesLists);
        _trackers = Choice("--tracker", "How the noise is estimated", Usual.Kind, takesLists);
        Array.ForEach<Option>([_compensations, _trackers, _forgetting, _relaxation, _nBest], command.Add);
        command.Validators.Add(CheckFactors);
    }

    /// <summary>Each compensation with each tracker. <c>all</c> leaves out what the model cannot do.</summary>
    /// <exception cref="InputException">The model cannot do something that is named.</exception>
    public Method[] Read(ParseResult call, Model model)
    {
        TrackerSettings factors = new()
        {
            ForgettingQ15 = (int?)(call.GetValue(_forgetting) * Fixed.OneQ15) ?? Usual.ForgettingQ15,
            RelaxationQ8 = (int?)(call.GetValue(_relaxation) * Fixed.OneQ8) ?? Usual.RelaxationQ8,
        };
        ImmutableArray<CompensationMethod> compensations =
            Chosen(call, _compensations, Method.Default.Compensation, model, CompensationMethod.Model);
        return
        [
            .. from compensation in compensations
               from kind in Chosen(call, _trackers, Usual.Kind, model, TrackerKind.ProximalSearch)
               select new Method(compensation, factors with { Kind = kind }, call.GetValue(_nBest)),
        ];
    }

    private static Option<ImmutableArray<T>?> Choice<T>(string name, string description, T usual, bool takesLists)
        where T : struct, Enum
    {
        Dictionary<string, T> known = Enum.GetValues<T>().ToDictionary(choice => Method.NameOf(choice));
        string expected =
            Spelling.Alternatives([.. known.Keys]) + (takesLists ? $"; several, with commas; or {All}" : "");
        return OptionKinds.Parsed<ImmutableArray<T>>(
            name,
            takesLists ? "NAME,NAME…" : "NAME",
            $"{description}: {expected} [default: {Method.NameOf(usual)}]",
            expected,
            text =>
            {
                string[] names = !takesLists ? [text] : text == All ? [.. known.Keys] : text.Split(',');
                return names.All(known.ContainsKey) ? [.. names.Distinct().Select(each => known[each])] : null;
            });
    }

    private static ImmutableArray<T> Chosen<T>(
        ParseResult call, Option<ImmutableArray<T>?> option, T usual, Model model, T needsMeans)
        where T : struct, Enum
    {
        ImmutableArray<T> chosen = call.GetValue(option) ?? [usual];
        if (model.Acoustics is GaussianModel { Spectra: not null } || !chosen.Contains(needsMeans))
        {
            return chosen;
        }

        string cause = model.Acoustics is GaussianModel
            ? "this model lacks the spectra of its means; train or quantize it again"
            : "a compiled model's means lie behind a network; use a trained model, or leave the option out";
        return TextOf(call.GetResult(option)) == All
            ? chosen.Remove(needsMeans)
            : throw new InputException($"{option.Name} {Method.NameOf(needsMeans)}: {cause}");
    }

    private static string TextOf(OptionResult? result) => result is { Tokens: [.., Token last] } ? last.Value : "";

    private void CheckFactors(CommandResult call)
    {
        string trackers = TextOf(call.GetResult(_trackers));
        Option[] factors = [_forgetting, _relaxation];
        if (trackers != All
            && !trackers.Contains(Method.NameOf(TrackerKind.Proximal), StringComparison.Ordinal)
            && factors.FirstOrDefault(factor => call.GetResult(factor) is not null) is Option given)
        {
            call.AddError($"{given.Name} needs --tracker proximal or proximal-search");
        }
    }
}
