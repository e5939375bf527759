using Earshot.Compiling;
using Earshot.Control;
using Earshot.Host;
using Earshot.Host.Actions;
using Earshot.Host.Listening;
using Earshot.Tests.Unit.Host.Actions;
using Earshot.Tests.Unit.Host.Actions.Pins;
using Earshot.WakeWord;

namespace Earshot.Tests.Unit.Host.Listening;

public sealed class ReloaderTests : IDisposable
{
    private const string Calls = "public <call> = call <contact>; <contact> = margaret thompson;";
    private const string Lamp = "[pins]\nlamp.gpio = 5\n[on.call]\nset = \"lamp\"\nto = \"on\"\n";

    private readonly Rig _rig = new();
    private readonly RecordingChip _chip = new();
    private readonly List<string> _reports = [];
    private readonly RecognitionStream _stream;
    private readonly Controller _controller;
    private readonly Reloader _reloader;

    public ReloaderTests()
    {
        _rig.Start(Lamp, _chip);
        Setup first = Read(Calls, Lamp);
        _stream = first.Chosen.CreateRecognizer(first.Options);
        _controller = new Controller(_stream, first.Chosen.Compilation);
        _reloader = new Reloader(first, _stream, _controller, _rig.Runner, _reports.Add);
    }

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void A_command_that_is_under_way_is_heard_by_the_new_grammar()
    {
        short[] talk = HeadUnit.Talk("rms", "open the left window");

        _stream.Accept(talk.AsSpan(..26_000));
        Reload(Calls + "public <open> = open the left window;", Lamp);
        _stream.Accept(talk.AsSpan(26_000..));

        Assert.Equal(["reloaded"], _reports);
        Assert.Equal([(EventKind.Command, "open")], _stream.PollAll().Select(heard => (heard.Kind, heard.Intent)));
    }

    [Fact]
    public void A_pin_that_stays_is_not_touched_and_one_that_goes_is_turned_off()
    {
        _rig.Say("call");
        Reload(Calls, "[pins]\nfan.gpio = 6\nlight.gpio = 5\n");
        Reload(Calls, "[pins]\nfan.gpio = 6\n");

        Assert.Equal(["5 Low", "5 High", "6 Low", "5 Low", "5 released"], _chip.Events);
    }

    [Theory]
    [InlineData("public <call> = (call;", Lamp)]
    [InlineData("public <call> = phone home;", "[pins\n")]
    [InlineData("public <call> = phone home;", "[pins]\nlamp.gpio = 5\n[on.call]\nrun = [\"./absent\"]\n")]
    [InlineData("public <call> = phone home;", "[pins]\nlamp = { gpio = 5, active_low = true }\n")]
    public void If_any_file_is_faulty_all_stays_as_it_was(string grammar, string toml)
    {
        Configuration before = _rig.Runner.Configuration;

        Reload(grammar, toml);

        Assert.StartsWith("warning: not reloaded, and all stays as it was: ", Assert.Single(_reports));
        Assert.Same(before, _rig.Runner.Configuration);
        Assert.Equal("call", _stream.Model.Understand("call margaret thompson"));
        Assert.Equal(["5 Low"], _chip.Events);
    }

    [Fact]
    public void A_list_from_an_order_outlasts_a_reload()
    {
        Assert.Null(_controller.Answer("""{"list": "contact", "items": ["Ann"]}""", _ => { }));

        Reload(Calls.Replace("call <", "phone <"), Lamp);

        Assert.Equal("call contact=\"ann\"", _stream.Model.Understand("phone ann"));
    }

    [Fact]
    public void Another_device_waits_for_a_restart_with_a_warning()
    {
        Reload(Calls, $"device = \"usb\"\n{Lamp}");

        Assert.Contains("only at a restart", Assert.Single(_reports));
    }

    private void Reload(string grammar, string toml) => _reloader.Reload(() => Read(grammar, toml));

    private Setup Read(string grammar, string toml)
    {
        var compilation = Compilation.Load(
            _rig.Scratch.Write("g", grammar), new Dictionary<string, string>(), AcousticSource.English([]), _ => { });
        return new Setup(_rig.Load(toml), new ChosenModel(compilation.Model, compilation, [], null), new());
    }
}
