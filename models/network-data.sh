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

music=(asc-music drascula-music fretsonfire-songs-muldjord fretsonfire-songs-sectoid hyperrogue-music singularity-music
  warzone2100-music wesnoth-1.16-music)
dictionary=/usr/share/pocketsphinx/model/en-us/cmudict-en-us.dict

# A minute and a half of each long track.
if [[ ! -d $work/music ]]; then
  tracks=$(dpkg --listfiles "${music[@]}" | grep -E '\.(mp3|ogg|opus)$')
  mkdir -p "$work/music.part"
  count=0
  while read -r track; do
    if [[ ! -L $track && $(stat --format=%s "$track") -gt 1000000 ]]; then
      ffmpeg -nostdin -v quiet -y -ss 10 -t 90 -i "$track" -ar 16000 -ac 1 "$work/music.part/$((++count)).wav" ||
        echo "${0##*/}: ffmpeg cannot read $track, which is left out" >&2
    fi
  done <<<"$tracks"
  mv "$work/music.part" "$work/music"
fi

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
