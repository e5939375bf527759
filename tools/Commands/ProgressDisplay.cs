using System.Diagnostics;
using Earshot.CommandLine;
using Spectre.Console;

namespace Earshot.Tools.Commands;

/// <summary>Progress on the error stream: bars on a screen, and an occasional line in a log.</summary>
internal static class ProgressDisplay
{
    public static T Show<T>(Terminal terminal, Func<IProgressDisplay, T> work)
    {
        if (!terminal.IsInteractive)
        {
            return work(new Lines(terminal.Error));
        }

        IAnsiConsole screen = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Interactive = InteractionSupport.Yes,
        });
        return screen.Progress()
            .Columns(
                new TaskDescriptionColumn { Alignment = Justify.Left },
                new ProgressBarColumn { Width = 20 },
                new PercentageColumn(),
                new RemainingTimeColumn())
            .Start(context => work(new Bars(context)));
    }

    private sealed class Bars(ProgressContext context) : IProgressDisplay
    {
        private ProgressTask? _task;
        private string _stage = "";

        public void Begin(string stage, int stepCount)
        {
            _stage = stage;
            _task = context.AddTask(Markup.Escape(stage), maxValue: stepCount);
        }

        public void Step() => _task?.Increment(1);

        public void Note(string text) => _task?.Description = Markup.Escape($"{_stage}: {text}");
    }

    /// <summary>Quick work prints nothing.</summary>
    private sealed class Lines(TextWriter log) : IProgressDisplay
    {
        private static readonly TimeSpan Interval = TimeSpan.FromSeconds(15);

        private readonly Stopwatch _clock = Stopwatch.StartNew();
        private readonly Lock _gate = new();
        private TimeSpan _nextLine = Interval;
        private (string Name, int StepCount, int Done, string Note) _stage = ("", 1, 0, "");

        public void Begin(string stage, int stepCount) => _stage = (stage, stepCount, 0, "");

        public void Note(string text) => _stage.Note = $", {text}";

        public void Step()
        {
            lock (_gate)
            {
                _stage.Done++;
                if (_clock.Elapsed >= _nextLine)
                {
                    _nextLine = _clock.Elapsed + Interval;
                    long percent = 100L * _stage.Done / _stage.StepCount;
                    log.WriteLine($@"{_clock.Elapsed:hh\:mm\:ss} {_stage.Name}: {percent}%{_stage.Note}");
                }
            }
        }
    }
}
