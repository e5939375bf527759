namespace Earshot.Tools;

/// <summary>Figures for people, under a row of headings.</summary>
/// <param name="TextColumns">This many are set to the left, and the rest, being numbers, to the right.</param>
/// <param name="Rows">The first has the headings.</param>
internal sealed record Table(int TextColumns, string[][] Rows);
