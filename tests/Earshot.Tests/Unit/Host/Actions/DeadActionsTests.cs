namespace Earshot.Tests.Unit.Host.Actions;

public sealed class DeadActionsTests : IDisposable
{
    private const string Grammar = """
        public <fan> = set the fan to (1..3) {level} [in the (front | back) {zone}];
        public <light> = (on {state=ON} | off {state=OFF}) | (dim {mode} to (10..90,10) {level});
        public <dial> = dial (one | two | three)+ {number};
        public <call> = call <contact>;
        public <confirm> = yes;
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("on.fan", "level = 7", "intent fan has level \"7\"")]
    [InlineData("on.fan", "level = 20", "intent fan has level \"20\"")]
    [InlineData("on.fan", "level = 'front'", "intent fan has level \"front\"")]
    [InlineData("on.fan", "level = ''", "intent fan has no level")]
    [InlineData("on.fan", "level = 2, state = 'on'", "intent fan has state \"on\";")]
    [InlineData("on.fan", "contact = 'anyone'", "intent fan has contact")]
    [InlineData("on.light", "state = 'on', level = 20", "has state \"on\" together with level \"20\"")]
    [InlineData("on.'*'", "zone = 'back', level = 50", "no command has zone \"back\" together with level \"50\"")]
    [InlineData("on.confirm", "level = 2", "intent confirm has level")]
    [InlineData("on_start", "level = 2", "the start has no slots")]
    public void A_condition_that_no_command_meets_gets_a_warning(string rule, string when, string cause)
    {
        string warning = Assert.Single(Warnings(rule, when));

        Assert.Contains("c:1: this action is never done", warning, StringComparison.Ordinal);
        Assert.Contains(cause, warning, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("on.fan", "level = [7, 3], zone = ''")]
    [InlineData("on.FAN", "Level = 'two', zone = 'back'")]
    [InlineData("on.light", "state = 'ON', level = ''")]
    [InlineData("on.'*'", "level = 50")]
    [InlineData("on.dial", "number = 'three two one'")]
    [InlineData("on.call", "contact = 'someone who comes later'")]
    [InlineData("on_rejected", "zone = 'front'")]
    public void One_that_some_command_meets_gets_none(string rule, string when) => Assert.Empty(Warnings(rule, when));

    [Fact]
    public void An_answer_may_have_the_slots_of_its_question() =>
        Assert.Empty(Warnings("on.confirm", "level = 2", "on.fan = { intents = 'confirm', seconds = 5 }"));

    private string[] Warnings(string rule, string when, string more = "")
    {
        string configuration = _scratch.Write("c", $"{rule} = {{ run = ['true'], when = {{ {when} }} }}\n{more}");
        string contacts = _scratch.Write("l", "mary");
        string[] grammar = ["--grammar", _scratch.Write("g", Grammar), "--list", $"contact={contacts}"];
        Call call = Call.Device(["try", .. grammar, "--config", configuration, "--dry-run", "yes"]).Succeeded();
        return [.. call.ErrorLines.Where(line => line.Contains("/c:", StringComparison.Ordinal))];
    }
}
