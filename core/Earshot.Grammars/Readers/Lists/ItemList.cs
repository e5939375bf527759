using System.Globalization;
using Earshot.Syntax;
using Earshot.Text;

namespace Earshot.Readers.Lists;

/// <summary>A list's items as the body of a rule.</summary>
internal static class ItemList
{
    /// <summary>An item that cannot be said is skipped, with a warning.</summary>
    /// <exception cref="InputException">There are too many, or none can be said.</exception>
    public static Expansion Expand(string name, IReadOnlyList<ListItem> items, ReadingContext context)
    {
        Place PlaceOf(int index) => items[index].Origin ?? new Place($"list {name}", index + 1);

        if (items.Count > Limits.ListItems)
        {
            throw new InputException(
                $"{PlaceOf(Limits.ListItems)}: the list passes the limit of {Limits.ListItems:N0} items; shorten it");
        }

        Dictionary<string, ListItem> known = [];
        List<Expansion> alternatives = [];
        foreach ((int index, ListItem item) in items.Index())
        {
            string text = string.Join(' ', Spoken.Words(WithoutPictures(item.Say)));
            if (text == "")
            {
                context.WarnOnce(PlaceOf(index), $"the item \"{Printable.Of(item.Say)}\" has no words, and is skipped");
            }
            else if (known.TryAdd(text, item)
                && context.Say(text, PlaceOf(index)) is var words && words != Expansion.Void)
            {
                alternatives.Add(item.Typed is SlotValue value ? new Mapped(words, value) : words);
            }
            else if (!Equals(known[text].Typed, item.Typed))
            {
                context.WarnOnce(PlaceOf(index), $"\"{text}\" comes again with another value; the first one counts");
            }
        }

        return alternatives.Count > 0 || items.Count == 0
            ? Choice.Of([.. alternatives])
            : throw new InputException($"{PlaceOf(0)}: no item of the list can be said; write them in English letters");
    }

    /// <summary>People put hearts, stars and brackets beside the names in a phone book.</summary>
    private static string WithoutPictures(string text)
    {
        static bool IsPicture(char c) => "\uFE0F\u200D|<>[]{}=*~^".Contains(c) || (c != '°'
            && char.GetUnicodeCategory(c) is UnicodeCategory.OtherSymbol or UnicodeCategory.Surrogate);

        return text.Any(IsPicture)
            ? new string(Array.ConvertAll(text.ToCharArray(), c => IsPicture(c) ? ' ' : c))
            : text;
    }
}
