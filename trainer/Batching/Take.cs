using Earshot.Trainer.Data;

namespace Earshot.Trainer.Batching;

/// <summary>
/// A scene as the integer front end gave it: a row of the network's input for each frame, and its labels.
/// </summary>
/// <param name="Phones">They start with silence, and end with it.</param>
internal sealed record Take(short[] RowsQ8, PhoneSpan[] Phones, int FirstLabelledFrame);
