using Earshot.Compiling;
using Earshot.Tools.Neural;

namespace Earshot.Tests.Unit.Grammars;

public class FlappingTests
{
    [Theory]
    [InlineData("HH OW S P IH T AH L", "HH OW S P IH D AH L")]
    [InlineData("K W AO R T ER", "K W AO R D ER")]
    [InlineData("K W AA L AH T IY", "K W AA L AH D IY")]
    [InlineData("F AO R T IY N", null)]
    [InlineData("S EH V AH N T IY", null)]
    [InlineData("W AO T ER", null)]
    public void A_t_is_flapped_in_a_long_word_before_a_weak_vowel(string word, string? flapped) =>
        Assert.Equal(flapped is null ? [word] : [word, flapped], Extend(NetworkMaster.English.Tying.Phones, word));

    [Fact]
    public void Another_language_is_left_alone() =>
        Assert.Single(Extend(["SIL", "A", "D", "ER", "K", "R", "T", "V"], "K V A R T ER"));

    private static string[] Extend(string[] phones, string word) => Array.ConvertAll(
        new Flapping(phones).Extend([Array.ConvertAll(word.Split(' '), phone => Array.IndexOf(phones, phone))]),
        way => string.Join(' ', way.Select(phone => phones[phone])));
}
