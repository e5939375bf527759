using System.Text.Json;
using Earshot.Control;
using Earshot.WakeWord;

namespace Earshot.Tests.Unit.Grammars;

public class ControllerTests
{
    private readonly RecognitionStream _stream = new(HeadUnit.Grammar.Model);
    private readonly Controller _controller;

    public ControllerTests() => _controller = new Controller(_stream, HeadUnit.Grammar.Compilation);

    [Fact]
    public void A_list_takes_texts_and_values_of_any_type_and_the_reply_has_the_id_and_the_guesses()
    {
        JsonElement reply = Answer("""
            {"id": {"n": 1}, "list": "Contact", "items": ["Thandiwe", {"say": "Ann", "value": "12"},
                {"say": "Bob", "value": 12}, {"say": "Eve", "value": {"a": [true]}}]}
            """);

        Assert.Equal(("ok", """{"n":1}"""), ($"{reply.GetProperty("event")}", $"{reply.GetProperty("id")}"));
        Assert.StartsWith("thandiwe ", reply.GetProperty("guesses")[0].GetString());
        Assert.Equal(
            ["\"thandiwe\"", "\"12\"", "12", """{"a":[true]}""", null],
            "thandiwe|ann|bob|eve|priya raman".Split('|')
                .Select(name => _stream.Model.Understand($"call {name}")?.Split("contact=")[1]));
    }

    [Theory]
    [InlineData("""{"intents": ["confirm"]}""", "confirm")]
    [InlineData("""{"intents": "setfan"}""", "setFan")]
    [InlineData("""{"intents": []}""")]
    [InlineData("""{"intents": null}""", "confirm", "setFan")]
    [InlineData("""{"intents": ["*"]}""", "confirm", "setFan")]
    [InlineData("""{"intents": ["confirm"], "seconds": 3}""", "confirm")]
    public void An_order_chooses_the_intents(string order, params string[] heard)
    {
        Answer("""{"intents": ["call"]}""");

        Assert.Equal("""{"event":"ok"}""", $"{Answer(order)}");
        Assert.Equal(heard, Hear());
    }

    [Theory]
    [InlineData("intents confirm", "this is no JSON at byte 1")]
    [InlineData("[]", "no JSON object")]
    [InlineData("{}", "the order does nothing")]
    [InlineData("""{"intent": ["confirm"]}""", "did you mean")]
    [InlineData("""{"intents": ["confirm", "confrim"]}""", "no intent \"confrim\"")]
    [InlineData("""{"intents": [1]}""", "a list of texts")]
    [InlineData("""{"intents": [], "intents": []}""", "comes twice")]
    [InlineData("""{"intents": ["confirm"], "seconds": 0}""", "from 0.1 to 86400")]
    [InlineData("""{"seconds": 5}""", "give its intents too")]
    [InlineData("""{"wake": "yes"}""", "true or false")]
    [InlineData("""{"items": []}""", "for no list")]
    [InlineData("""{"list": "contact"}""", "either items or file")]
    [InlineData("""{"list": "contacts", "items": [], "intents": []}""", "did you mean")]
    [InlineData("""{"list": "contact", "items": ["Ann"], "intents": ["dial"]}""", "no intent \"dial\"")]
    [InlineData("""{"list": "contact", "items": ["Ann", {"value": 1}]}""", "item 2: it has no say")]
    [InlineData("""{"list": "contact", "items": ["\ud800"]}""", "surrogate")]
    [InlineData("""{"list": "contact", "file": "/no/such.csv", "intents": []}""", "/no/such.csv: ")]
    public void A_faulty_order_gets_an_error_and_changes_nothing(string order, string cause)
    {
        Model before = _stream.Model;

        JsonElement reply = Answer(order);

        Assert.Equal("error", $"{reply.GetProperty("event")}");
        Assert.Contains(cause, $"{reply.GetProperty("message")}", StringComparison.Ordinal);
        Assert.Same(before, _stream.Model);
        Assert.Equal(["confirm", "setFan"], Hear());
    }

    [Fact]
    public void An_order_that_is_too_long_or_too_deep_is_refused()
    {
        Assert.Contains("passes the limit", $"{Answer(new string(' ', JsonFields.MaxLength) + "{}")}");
        Assert.Contains("no JSON", $"{Answer($"{{\"id\": {new string('[', 17)}{new string(']', 17)}}}")}");
    }

    [Fact]
    public void A_compiled_model_has_no_lists_and_waking_without_a_wake_phrase_warns()
    {
        var controller = new Controller(_stream, compilation: null);

        Assert.Equal(Controller.NoLists, controller.Answer("""{"list": "contact", "items": []}""", _ => { }));
        Assert.Contains("no wake phrase", Answer("""{"wake": true}""").GetProperty("warnings")[0].GetString());
    }

    private JsonElement Answer(string order)
    {
        List<string> replies = [];
        _controller.Answer(order, replies.Add);
        Assert.DoesNotContain('\n', Assert.Single(replies));
        return JsonElement.Parse(replies[0]);
    }

    private string[] Hear()
    {
        _stream.Accept(HeadUnit.Talk("rms", "yes call", "set the fan to three"));
        return [.. _stream.PollAll().Where(own => own.Kind == EventKind.Command).Select(own => own.Intent)];
    }
}
