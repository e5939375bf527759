using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Earshot.FixedPoint;
using Earshot.Noise.Estimators;
using Earshot.Text;

namespace Earshot.CommandLine;

/// <summary>The options that choose how noise is dealt with, in both programs.</summary>
internal sealed class MethodArguments
{
    private readonly ChoiceOption _compensations;
    private readonly ChoiceOption _trackers;

    private readonly Option<double?> _forgetting = OptionKinds.Fraction(
        "--forgetting",
        $"With a proximal tracker: what a frame leaves of the past [default: 0.{TrackerSettings.ForgettingPercent}]");

    private readonly Option<double?> _relaxation = OptionKinds.Number(
        "--relaxation", "With a proximal tracker: 1 is sequential EM, and less is bolder [default: 1]", 0.1, 10);

    private readonly Option<int?> _nBest = OptionKinds.Parsed<int>(
        "--n-best",
        "N|all",
        "Components of the speech prior to integrate in each frame [default: the model's]",
        "a whole number from 1, or all",
        text => text == "all" ? int.MaxValue
            : int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= 1 ? value
            : null);

    /// <param name="takesLists">Several compensations and trackers may be named, to be compared.</param>
    public MethodArguments(Command command, bool takesLists = false)
    {
        _compensations = new(
            "--compensation",
            "What is done about the noise",
            Method.CompensationNames,
            takesLists,
            "the model's, mostly mmse");
        _trackers = new("--tracker", "How the noise is estimated", Method.TrackerNames, takesLists);
        Array.ForEach<Option>([_compensations, _trackers, _forgetting, _relaxation, _nBest], command.Add);
        command.Validators.Add(CheckFactors);
    }

    /// <summary>Each compensation with each tracker. <c>all</c> leaves out what the model cannot do.</summary>
    /// <exception cref="InputException">The model cannot do something that is named.</exception>
    public List<Method> Read(ParseResult call, Model model)
    {
        TrackerSettings usual = Method.Default.Tracker;
        var methods = new List<Method>();
        foreach (int compensation in Compensations(call, model))
        {
            foreach (int kind in Trackers(call, model))
            {
                var tracker = new TrackerSettings((TrackerKind)kind)
                {
                    ForgettingQ15 = (int?)(call.GetValue(_forgetting) * Fixed.OneQ15) ?? usual.ForgettingQ15,
                    RelaxationQ8 = (int?)(call.GetValue(_relaxation) * Fixed.OneQ8) ?? usual.RelaxationQ8,
                };
                methods.Add(new Method((CompensationMethod)compensation, tracker, call.GetValue(_nBest)));
            }
        }

        return methods;
    }

    /// <param name="obstacleTo">Why the model cannot do a choice; null if it can.</param>
    private static List<int> Chosen(ParseResult call, ChoiceOption option, Func<int, string?> obstacleTo)
    {
        List<int> chosen = option.Places(call.CommandResult);
        if (call.GetValue(option) != ChoiceOption.All && chosen.FindIndex(Lacks) is >= 0 and int lacked)
        {
            throw new InputException($"{option.Name} {option.Choices[chosen[lacked]]}: {obstacleTo(chosen[lacked])}");
        }

        chosen.RemoveAll(Lacks);
        return chosen;

        bool Lacks(int choice) => obstacleTo(choice) is not null;
    }

    private List<int> Compensations(ParseResult call, Model model) => call.GetResult(_compensations) is null
        ? [(int)model.FrontEnd.UsualCompensation]
        : Chosen(call, _compensations, choice => (CompensationMethod)choice switch
        {
            CompensationMethod.Model => model.Acoustics.CompensatorObstacle,
            CompensationMethod.Jud => model.Acoustics.JudObstacle,
            _ => null,
        });

    private List<int> Trackers(ParseResult call, Model model) => Chosen(
        call, _trackers, kind => kind == (int)TrackerKind.ProximalSearch ? model.Acoustics.CompensatorObstacle : null);

    private void CheckFactors(CommandResult call)
    {
        List<int> kinds = _trackers.Places(call);
        Option? given = (call.GetResult(_forgetting) ?? call.GetResult(_relaxation))?.Option;
        if (given is not null
            && !kinds.Contains((int)TrackerKind.Proximal)
            && !kinds.Contains((int)TrackerKind.ProximalSearch))
        {
            call.AddError($"{given.Name} needs --tracker proximal or proximal-search");
        }
    }
}
