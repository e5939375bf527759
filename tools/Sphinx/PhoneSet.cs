using Earshot.Compiling;
using Earshot.Confidence;

namespace Earshot.Tools.Sphinx;

/// <summary>A phone's HMM: its tied states, and the number of its transition matrix.</summary>
internal sealed record PhoneChain(int[] States, int Transitions);

/// <summary>A context-independent phone. A filler is silence or a noise.</summary>
internal sealed record BasePhone(string Name, bool IsFiller, PhoneChain Chain);

/// <summary>A model's phones, and the states of each in each context.</summary>
internal sealed class PhoneSet
{
    public const int MaxPhones = 255;

    private readonly Dictionary<Triphone, PhoneChain> _triphones;

    public PhoneSet(BasePhone[] phones, Dictionary<Triphone, PhoneChain> triphones, int stateCount)
    {
        Require.Within(phones.Length, 2, MaxPhones, "number of phones");
        Require.Within(stateCount, 1, ushort.MaxValue - 1, "number of states");
        Silence = Array.FindIndex(phones, phone => phone.Name == "SIL");
        Require.That(Silence >= 0, "list of phones, which lacks SIL");
        Phones = phones;
        Require.That(ClassCount <= PhoneLoopModel.MaxHmmStates, "number of states in a phone");
        _triphones = triphones;
        ClassOfState = new int[stateCount];
        foreach ((int phone, PhoneChain chain) in Chains)
        {
            Require.That(phone < phones.Length && chain.States.Length == StatesPerPhone && StatesPerPhone > 0, "phone");
            foreach ((int place, int state) in chain.States.Index())
            {
                Require.Within(state, 0, stateCount - 1, "state");
                ClassOfState[state] = phone * StatesPerPhone + place;
            }
        }
    }

    public BasePhone[] Phones { get; }

    public string[] Names => Array.ConvertAll(Phones, phone => phone.Name);

    public int Silence { get; }

    /// <summary>The states at one place in the chains of one phone are a class, whatever their contexts.</summary>
    public int[] ClassOfState { get; }

    public int ClassCount => Phones.Length * StatesPerPhone;

    public int StateCount => ClassOfState.Length;

    public int StatesPerPhone => Phones[0].Chain.States.Length;

    public IEnumerable<(int Phone, PhoneChain Chain)> Chains =>
        _triphones.Select(each => (each.Key.Phone, each.Value)).Concat(Phones.Select((phone, i) => (i, phone.Chain)));

    /// <summary>
    /// For a triphone that the model lacks: the same at another place in a word, or else the base phone.
    /// </summary>
    public PhoneChain Find(Triphone wanted)
    {
        wanted = wanted with { Left = AsContext(wanted.Left), Right = AsContext(wanted.Right) };
        PhoneChain? chain = _triphones.GetValueOrDefault(wanted);
        for (WordPlace place = WordPlace.Inside; chain is null && place <= WordPlace.Alone; place++)
        {
            chain = _triphones.GetValueOrDefault(wanted with { Place = place });
        }

        return chain ?? Phones[wanted.Phone].Chain;
    }

    private int AsContext(int phone) => Phones[phone].IsFiller ? Silence : phone;
}
