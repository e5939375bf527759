using Earshot.Host.Actions.Steps;
using Earshot.Host.Playback;
using Earshot.Text;

namespace Earshot.Host.Actions.Sounds;

/// <summary>
/// A configuration's sounds, loaded at the start so that none is found missing, or waits for a disk, later.
/// </summary>
internal sealed class SoundBank
{
    private readonly Dictionary<string, short[]> _sounds = [];

    /// <exception cref="InputException">With a line for each file that cannot be played.</exception>
    public SoundBank(IEnumerable<PlayStep> steps)
    {
        var faults = new Faults();
        foreach (PlayStep step in steps.DistinctBy(step => step.File))
        {
            try
            {
                _sounds[step.File] = Sound.Load(step.File);
            }
            catch (InputException fault)
            {
                faults.Add(step.Place, fault.Message);
            }
        }

        faults.ThrowIfAny();
    }

    public bool IsEmpty => _sounds.Count == 0;

    /// <summary>Queues the sounds of one event, which are heard or go stale together.</summary>
    public void Play(IEnumerable<PlayStep> steps, Trigger trigger, Player player, Sequencer sequencer, ActionLog log)
    {
        bool hasBegun = false;
        foreach (PlayStep step in steps)
        {
            string name = Printable.Of(Path.GetFileName(step.File));
            player.Play(_sounds[step.File], reason => log.Fail(step.Place, $"dropped {name}, as {reason}"), MayStart);

            bool MayStart()
            {
                if (hasBegun)
                {
                    sequencer.Continue(trigger, step.Place, name);
                }

                return hasBegun = hasBegun || sequencer.TryStart(trigger, step.Place, name);
            }
        }
    }
}
