# shellcheck shell=bash
# For the scripts that train a network: takes CORPUS and WORK off their arguments, and prepares speech and music.

if [[ $# -lt 2 || ! -f $1/train/librispeech.tsv ]]; then
  echo "usage: ${0##*/} CORPUS WORK [OPTION...]    (CORPUS: unpacked and gathered; options go to the trainer)" >&2
  exit 2
fi

models=$(dirname "${BASH_SOURCE[0]}")
train=$(realpath "$1/train")
work=$2
shift 2

dictionary=/usr/share/pocketsphinx/model/en-us/cmudict-en-us.dict

"$models/gather-music.sh" "$work/music"

# The yardstick's wake words must stay words that the network has never heard.
for set in arctic commands common-voice learners-{adults,children} librispeech more-words sentences strings words; do
  awk -F '\t' -v folder="$train" 'NR == 1 { print } NR > 1 && $3 !~ /computer|jarvis/ { print folder "/" $0 }' \
    "$train/$set.tsv" >"$work/$set.tsv"
done

# Nor does a synthetic voice say them, or a word of the yardstick's orders.
unsaid='comput|jarvis|brew|small|medium|large|ounce|roast|shot|single|double|triple|americano|cappuc|espresso|latte'
unsaid+='|mocha|iced|drip|coffee|skim|soy|almond|milk|cream|sugar|sweeten'
if [[ ! -f $work/synthetic.tsv ]]; then
  "$models/../tools/scripts/synthesize-words.py" "$work"/{librispeech,common-voice,learners-adults}.tsv \
    --dictionary "$dictionary" --without "$unsaid" --out "$work/synthetic.tsv"
fi

speech=("$work"/{librispeech,sentences,common-voice,arctic,learners-adults,learners-children,commands,words}.tsv
  "$work"/{more-words,strings,synthetic}.tsv)

# A manifest that the arguments name again is heard more often.
train_network() {
  dotnet run --project "$models/../trainer" --configuration Release -- network "${speech[@]}" \
    --dictionary "$dictionary" --noise "$train/noise" --rooms "$train/rooms" --music "$work/music" --work "$work" "$@"
}
