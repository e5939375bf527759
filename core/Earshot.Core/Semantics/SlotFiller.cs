using System.Collections.ObjectModel;

namespace Earshot.Semantics;

/// <summary>
/// The output of one path through a <see cref="SemanticGraph"/>, gathered into slots. A slot with no words and no
/// constant is left out, one that is filled again grows, and one within another of its name adds nothing.
/// </summary>
internal sealed class SlotFiller(SemanticGraph graph, string[] spoken)
{
    private readonly List<Span> _open = [];
    private readonly List<SlotValue> _output = [];

    /// <summary>The spans that each slot has been filled from, in order.</summary>
    private readonly Dictionary<string, List<Span>> _slots = [];

    private string? _intent;
    private int _position;
    private int _openedCount;
    private long _sum;

    public void Take(SemanticArc arc)
    {
        switch (arc.Kind)
        {
            case ArcKind.Word:
                _output.Add(SlotValue.OfText(spoken[_position++]));
                break;
            case ArcKind.Intent:
                _intent = graph.Names[arc.Label];
                break;
            case ArcKind.Open:
                _open.Add(new Span(_openedCount++, _position, _output.Count));
                break;
            case ArcKind.Term:
                _sum += arc.Label;
                break;
            case ArcKind.Constant:
                _output.Add(graph.Values[arc.Label]);
                break;
            case var _ when arc.ClosesSpan && _open is [.., Span span]:
                _open.RemoveAt(_open.Count - 1);
                Close(span, arc);
                break;
        }
    }

    public Interpretation Finish()
    {
        (Dictionary<string, string> slots, Dictionary<string, SlotValue> values, List<int[]> slotWords) = ([], [], []);
        foreach ((string name, List<Span> spans) in _slots)
        {
            (List<int> places, List<SlotValue> output) = ([], []);
            foreach (Span span in spans)
            {
                output.AddRange(span.Output);
                for (int place = span.FirstWord; place < span.EndWord; place++)
                {
                    places.Add(place);
                }
            }

            values[name] = output is [SlotValue only]
                ? only
                : SlotValue.OfText(string.Join(' ', output.ConvertAll(part => part.Text)));
            if (places.Count > 0)
            {
                slots[name] = string.Join(' ', places.ConvertAll(place => spoken[place]));
                slotWords.Add([.. places]);
            }
        }

        return new Interpretation(_intent ?? string.Join(' ', spoken), new ReadOnlyDictionary<string, string>(slots))
        {
            Values = new ReadOnlyDictionary<string, SlotValue>(values),
            SlotWords = [.. slotWords],
        };
    }

    private static SlotValue Convert(SlotValue value, Conversion conversion) => conversion switch
    {
        Conversion.Number => SlotValue.OfNumberOrText(value.Text),
        Conversion.Boolean => SlotValue.OfJson(
            value.Text.Equals("false", StringComparison.OrdinalIgnoreCase) || value is { IsText: false, Text: "0" }
                ? "false"
                : "true"),
        Conversion.LowerCase when value.IsText => SlotValue.OfText(value.Text.ToLowerInvariant()),
        Conversion.UpperCase when value.IsText => SlotValue.OfText(value.Text.ToUpperInvariant()),
        _ => value,
    };

    private void Close(Span span, SemanticArc arc)
    {
        (span.EndWord, span.Output) = (_position, _output[span.FirstOutput..]);
        switch (arc.Kind)
        {
            case ArcKind.CloseSlot:
                Fill(graph.Names[arc.Label], span);
                break;
            case ArcKind.CloseValue when span.HasWords:
                Replace(span, graph.Values[arc.Label] is { Text: [_, ..] } value ? [value] : []);
                break;
            case ArcKind.CloseNumber:
                Replace(
                    span, [DecimalScale.Parse(graph.Values[arc.Label].Text)!.Value.Times(int.CreateSaturating(_sum))]);
                _sum = 0;
                break;
            case ArcKind.CloseConversion:
                Replace(span, span.Output.ConvertAll(part => Convert(part, (Conversion)arc.Label)));
                break;
        }
    }

    /// <summary>A constant alone is a default: it does not add to a slot that has been filled.</summary>
    private void Fill(string name, Span span)
    {
        if (span.HasWords || (span.Output.Count > 0 && !_slots.ContainsKey(name)))
        {
            _slots.TryAdd(name, []);
            _slots[name].RemoveAll(earlier => earlier.Number > span.Number || !earlier.HasWords);
            _slots[name].Add(span);
        }
    }

    private void Replace(Span span, List<SlotValue> output)
    {
        _output.RemoveRange(span.FirstOutput, span.Output.Count);
        _output.AddRange(output);
    }

    /// <param name="number">How many were opened before it.</param>
    private sealed class Span(int number, int firstWord, int firstOutput)
    {
        public int Number => number;

        public int FirstWord => firstWord;

        public int FirstOutput => firstOutput;

        public int EndWord { get; set; }

        public List<SlotValue> Output { get; set; } = [];

        public bool HasWords => EndWord > firstWord;
    }
}
