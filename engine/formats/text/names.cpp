#include "formats/text/names.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "formats/ascii.hpp"
#include "formats/text/cells.hpp"

namespace naw::io {
namespace {

struct Synonyms {
  Meaning meaning;
  std::string_view names;
};

constexpr Synonyms vocabulary[] = {
    {{0, Family::xy}, "x"},
    {{1, Family::xy}, "y"},
    {{0, Family::grid}, "easting east rechtswert xcoord coordx pointx posx utmx"},
    {{1, Family::grid}, "northing north hochwert ycoord coordy pointy posy utmy"},
    {{0, Family::globe}, "longitude lon long lng"},
    {{1, Family::globe}, "latitude lat"},
    {{0, Family::initials}, "e"},
    {{1, Family::initials}, "n"},
    {{0, Family::rare_grid},
     "eastings este leste est ost osten ostwert rechts rw oost oosten øst öst oest östlig östing "
     "itä ita wschód wschod východ vychod kelet doğu dogu sağa saga timur đông abscisse abscisa "
     "восток схід 东 東 东坐标 東坐標 東座標 东距 東距 동 동향 شرق الشرق شرقيات"},
    {{1, Family::rare_grid},
     "northings norte nord norden nordwert hoch hw noord noorden norr nordlig nording pohjoinen "
     "północ polnoc sever észak eszak kuzey yukarı yukari utara bắc ordonnée ordonnee ordenada "
     "север північ 北 北坐标 北坐標 北座標 北距 북 북향 شمال الشمال شماليات"},
    {{0, Family::rare_globe},
     "longitud longitudine länge laenge längengrad laengengrad lengtegraad długość dlugosc boylam "
     "bujur долгота довгота 经度 經度 経度 경도"},
    {{1, Family::rare_globe},
     "latitud latitudine breite breitengrad breedtegraad szerokość szerokosc enlem lintang широта "
     "纬度 緯度 위도"},
    {{2, Family::z}, "z"},
    {{2, Family::elevation}, "elevation elev ele zcoord coordz pointz posz"},
    {{2, Family::reduced_level},
     "rl reducedlevel redlevel groundlevel groundelevation groundelev orthoheight "
     "orthometricheight elevations elevn elv élévation elevación elevacion elevação elevacao "
     "elevazione elevasi cota kote kóta kota kot rzędna rzedna отметка 高程 标高 標高 海拔 표고 "
     "منسوب المنسوب"},
    {{2, Family::level}, "level levels lvl niveau nivel nível nivå quota cote peil"},
    {{2, Family::height}, "height altitude alt h"},
    {{2, Family::rare_height},
     "ht hgt el ellipsoidheight ellipsoidalheight höhe hoehe hohe hauteur altura altitud "
     "altitudine altezza hoogte høyde hoyde højde hojde höjd hojd korkeus wysokość wysokosc výška "
     "vyska magasság magassag yükseklik yukseklik tinggi высота висота 高度 高さ 高 고도 높이 "
     "ارتفاع الارتفاع"}};

constexpr std::string_view unit_names =
    " m mm cm km um nm ft px kg s feet meters metres deg degrees ";
/// Units in other scripts, as the last word of a name.
constexpr std::string_view foreign_units[] = {"м", "米"};
/// What may stand beside a direction, as in "Grid North" or "UTM_E".
constexpr std::string_view qualifiers =
    " coord coords coordinate coordinates coordenada coordinata koord koordinate grid local utm ";

bool is_listed(std::string_view list, const std::string& word) {
  return list.find(' ' + word + ' ') != list.npos;
}

constexpr bool is_beyond_ascii(char c) { return static_cast<unsigned char>(c) > '\x7f'; }

/// The runs of ASCII letters and digits, in lower case. A capital starts a new one.
std::vector<std::string> ascii_words(std::string_view text) {
  const auto belongs = [](char c) { return is_digit(c) || is_letter(c); };
  std::vector<std::string> words;
  char last = ' ';
  for (const char c : text) {
    const bool hump = c != lower_case(c) && last == lower_case(last);
    if (belongs(c) && (hump || !belongs(last))) words.emplace_back();
    if (belongs(c)) words.back() += lower_case(c);
    last = c;
  }
  return words;
}

/// A name up to any bracket, which may be of full width.
std::string_view name_stem(std::string_view name) {
  return name.substr(0, std::min(name.find_first_of("(["), name.find("（")));
}

std::vector<std::string> name_parts(std::string_view name) {
  std::vector<std::string> parts = ascii_words(name_stem(name));
  if (parts.size() > 1 && is_unit(parts.back())) parts.pop_back();
  return parts;
}

std::string joined_parts(const std::vector<std::string>& parts) {
  std::string all;
  for (const std::string& part : parts) all += part;
  return all;
}

/// What a name has beyond ASCII, without its unit, and with Cyrillic in lower case.
std::string foreign_letters(std::string_view name) {
  // In UTF-8, А to П are D0 90 to D0 9F, and а to п follow from D0 B0. Р to Я are D0 A0 to D0 AF,
  // and р to я follow from D1 80.
  constexpr char step = 0x20;
  std::string letters;
  for (const char c : name_stem(name)) {
    if (!is_beyond_ascii(c)) continue;
    const auto byte = static_cast<unsigned char>(c);
    const bool capital = letters.ends_with('\xd0') && byte >= 0x90 && byte < 0xb0;
    if (capital && byte >= 0xa0) letters.back() = '\xd1';
    letters += capital ? static_cast<char>(byte >= 0xa0 ? c - step : c + step) : c;
  }
  for (const std::string_view unit : foreign_units) {
    if (letters.ends_with(unit)) letters.resize(letters.size() - unit.size());
  }
  return letters;
}

/// A name with accents is known by its other letters, which every code page spells alike.
std::string accented_key(const std::string& ascii) { return ascii + '?'; }

std::optional<Meaning> look_up(const std::string& key) {
  static const std::map<std::string, Meaning> index = [] {
    std::map<std::string, Meaning> all;
    Cells names;
    for (const auto& [meaning, list] : vocabulary) {
      split(list, ' ', names);
      for (const std::string_view name : names) {
        const std::string ascii = joined_parts(ascii_words(name));
        const bool accented = !ascii.empty() && ascii != name;
        all.emplace(accented ? accented_key(ascii) : std::string(name), meaning);
      }
    }
    return all;
  }();
  const auto found = index.find(key);
  return found == index.end() ? std::nullopt : std::optional(found->second);
}

bool is_direction(const std::optional<Meaning>& meaning) {
  return meaning && (meaning->family == Family::grid || meaning->family == Family::rare_grid ||
                     meaning->family == Family::initials);
}

}  // namespace

bool Meaning::is_rare() const {
  constexpr Family rare[] = {Family::rare_grid, Family::rare_globe, Family::reduced_level,
                             Family::level, Family::rare_height};
  return std::ranges::count(rare, family) > 0;
}

std::optional<Meaning> meaning_of(std::string_view name) {
  std::vector<std::string> parts = name_parts(name);
  const std::string ascii = joined_parts(parts);
  if (const auto meaning = look_up(ascii)) return meaning;
  if (const std::string letters = foreign_letters(name); !letters.empty()) {
    return look_up(ascii.empty() || is_unit(ascii) ? letters : accented_key(ascii));
  }
  std::erase_if(parts, [](const std::string& part) { return is_listed(qualifiers, part); });
  const std::optional<Meaning> bare = look_up(joined_parts(parts));
  if (!bare || !is_direction(bare)) return {};
  return Meaning{bare->axis, Family::rare_grid};
}

bool is_bare_name(std::string_view name) { return look_up(lower_case(name)).has_value(); }

std::optional<std::size_t> axis_hinted(std::string_view cell) {
  const std::vector<std::string> parts = name_parts(cell);
  if (parts.empty()) return {};
  const auto rank = [](const Meaning& meaning) { return std::pair(meaning.family, meaning.axis); };
  std::optional<Meaning> best;
  for (const std::string& key : {parts.front(), parts.back(), joined_parts(parts)}) {
    const std::optional<Meaning> found = look_up(key);
    if (found && !found->is_rare() && (!best || rank(*found) < rank(*best))) best = found;
  }
  return best ? std::optional(best->axis) : std::nullopt;
}

bool mentions_direction(std::string_view text, std::size_t axis) {
  std::vector<std::string> words = ascii_words(text);
  words.push_back(foreign_letters(text));
  words.push_back(foreign_letters(text.substr(text.find('(') + 1)));
  return std::ranges::any_of(words, [&](const std::string& word) {
    const std::optional<Meaning> meaning = look_up(word);
    return meaning && is_direction(meaning) && meaning->axis == axis;
  });
}

bool is_unit(std::string_view word) { return is_listed(unit_names, lower_case(word)); }

}  // namespace naw::io
