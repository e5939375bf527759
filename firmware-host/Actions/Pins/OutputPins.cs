using System.Device.Gpio;
using Earshot.Host.Actions.Steps;
using Earshot.Text;

namespace Earshot.Host.Actions.Pins;

/// <summary>A configuration's pins, which are released together with their controller.</summary>
/// <param name="openGpio">Called once, for the first pin.</param>
internal sealed class OutputPins(Func<GpioController> openGpio, ActionLog log, TimeProvider time) : IDisposable
{
    private readonly Dictionary<int, OutputPin> _byNumber = [];
    private GpioController? _gpio;

    public Task PulsesEnded => Task.WhenAll(_byNumber.Values.Select(pin => pin.PulseEnded));

    /// <summary>
    /// Opens those that are new, and turns off and releases those that are gone. The others keep their states.
    /// </summary>
    /// <exception cref="InputException">
    /// A pin cannot be opened, or has another polarity. Nothing has changed.
    /// </exception>
    public void ChangeTo(IReadOnlyList<PinSettings> pins)
    {
        int[] before = [.. _byNumber.Keys];
        try
        {
            foreach (PinSettings pin in pins)
            {
                if (!_byNumber.TryGetValue(pin.Number, out OutputPin? open))
                {
                    _byNumber.Add(pin.Number, new OutputPin(pin, _gpio ??= openGpio(), log, time));
                }
                else if (open.Settings.ActiveLow != pin.ActiveLow)
                {
                    throw new InputException($"{pin.Place}: active_low of an open pin has changed; restart to use it");
                }
            }
        }
        catch (InputException)
        {
            KeepOnly(before);
            throw;
        }

        KeepOnly(pins.Select(pin => pin.Number));
    }

    public void Perform(PinStep step) => step.ApplyTo(_byNumber[step.Pin.Number]);

    public void Dispose()
    {
        foreach (OutputPin pin in _byNumber.Values)
        {
            pin.Dispose();
        }

        _gpio?.Dispose();
    }

    private void KeepOnly(IEnumerable<int> numbers)
    {
        foreach (int number in _byNumber.Keys.Except(numbers).ToArray())
        {
            _byNumber[number].Dispose();
            _byNumber.Remove(number);
            _gpio!.ClosePin(number);
        }
    }
}
