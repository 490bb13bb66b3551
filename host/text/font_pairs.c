/* The pairs for each accent are Unicode's canonical decompositions. */
#include "host/text/font_sheet.h"

#include <stddef.h>

/* clang-format off */
const char32_t font_lookalikes[] =
    U"ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΥY ΧX νv οo µμ \u2126Ω ∆Δ АA "
    U"ВB ГΓ ЕE КK МM НH ОO ПΠ РP СC ТT ФΦ ХX ЅS ІI ЈJ ӀI ӘƏ ӨΘ ҮY "
    U"аa еe кκ оo рp сc уy хx ѕs іi јj ћħ әə үγ һh ĐÐ ĸκ ẞß ‐- ‑- "
    U"‒- –- −- ―— ‚, ′' ″\" ʼ’ ʻ‘ ΄´ \u037E; \u0387· ⁄/ ●• ✔✓ ❤♥ \uFFFD□ "
    U"\u1F71ά \u1F73έ \u1F75ή \u1F77ί \u1F79ό \u1F7Bύ \u1F7Dώ \u1FBBΆ \u1FBEι \u1FC9Έ "
    U"\u1FCBΉ \u1FDBΊ \u1FEBΎ \u1FF9Ό \u1FFBΏ \u212AK \u212BÅ \u1FD3ΐ \u1FE3ΰ ";

const struct font_accent font_accents[] = {
    {0x0300, /* grave accent */
     U"ÀA ÈE ÌI ÒO ÙU àa èe ìi òo ùu ǛÜ ǜü ǸN ǹn ЀЕ ЍИ ѐе ѝи ḔĒ ḕē ṐŌ ṑō ẀW ẁw ẦÂ ầâ ẰĂ ằă "
     U"ỀÊ ềê ỒÔ ồô ỜƠ ờơ ỪƯ ừư ỲY ỳy ἂἀ ἃἁ ἊἈ ἋἉ ἒἐ ἓἑ ἚἘ ἛἙ ἢἠ ἣἡ ἪἨ ἫἩ ἲἰ ἳἱ ἺἸ ἻἹ ὂὀ ὃὁ "
     U"ὊὈ ὋὉ ὒὐ ὓὑ ὛὙ ὢὠ ὣὡ ὪὨ ὫὩ ὰα ὲε ὴη ὶι ὸο ὺυ ὼω ᾺΑ ῈΕ ῊΗ ῒϊ ῚΙ ῢϋ ῪΥ ῸΟ ῺΩ "},
    {0x0301, /* acute accent */
     U"ÁA ÉE ÍI ÓO ÚU ÝY áa ée íi óo úu ýy ĆC ćc ĹL ĺl ŃN ńn ŔR ŕr ŚS śs ŹZ źz ǗÜ ǘü ǴG ǵg "
     U"ǺÅ ǻå ǼÆ ǽæ ǾØ ǿø ΆΑ ΈΕ ΉΗ ΊΙ ΌΟ ΎΥ ΏΩ άα έε ήη ίι όο ύυ ώω ЃГ ЌК ѓг ќк ḈÇ ḉç ḖĒ ḗē "
     U"ḮÏ ḯï ḰK ḱk ḾM ḿm ṌÕ ṍõ ṒŌ ṓō ṔP ṕp ṸŨ ṹũ ẂW ẃw ẤÂ ấâ ẮĂ ắă ẾÊ ếê ỐÔ ốô ỚƠ ớơ ỨƯ ứư "
     U"ἄἀ ἅἁ ἌἈ ἍἉ ἔἐ ἕἑ ἜἘ ἝἙ ἤἠ ἥἡ ἬἨ ἭἩ ἴἰ ἵἱ ἼἸ ἽἹ ὄὀ ὅὁ ὌὈ ὍὉ ὔὐ ὕὑ ὝὙ ὤὠ ὥὡ ὬὨ ὭὩ ΐϊ "
     U"ΰϋ "},
    {0x0302, /* circumflex accent */
     U"ÂA ÊE ÎI ÔO ÛU âa êe îi ôo ûu ĈC ĉc ĜG ĝg ĤH ĥh ĴJ ĵj ŜS ŝs ŴW ŵw ŶY ŷy ẐZ ẑz ẬẠ ậạ "
     U"ỆẸ ệẹ ỘỌ ộọ "},
    {0x0303, /* tilde */
     U"ÃA ÑN ÕO ãa ñn õo ĨI ĩi ŨU ũu ṼV ṽv ẪÂ ẫâ ẴĂ ẵă ẼE ẽe ỄÊ ễê ỖÔ ỗô ỠƠ ỡơ ỮƯ ữư ỸY ỹy "},
    {0x0304, /* macron */
     U"ĀA āa ĒE ēe ĪI īi ŌO ōo ŪU ūu ǕÜ ǖü ǞÄ ǟä ǢÆ ǣæ ǬǪ ǭǫ ȪÖ ȫö ȬÕ ȭõ ȰȮ ȱȯ ȲY ȳy ӢИ ӣи "
     U"ӮУ ӯу ḠG ḡg ḸḶ ḹḷ ṜṚ ṝṛ ᾱα ᾹΑ ῑι ῙΙ ῡυ ῩΥ ǠȦ ǡȧ "},
    {0x0306, /* breve */
     U"ĂA ăa ĔE ĕe ĞG ğg ĬI ĭi ŎO ŏo ŬU ŭu ЎУ ЙИ йи ўу ӁЖ ӂж ӐА ӑа ӖЕ ӗе ḜȨ ḝȩ ẶẠ ặạ ᾰα ᾸΑ "
     U"ῐι ῘΙ ῠυ ῨΥ "},
    {0x0307, /* dot above */
     U"ĊC ċc ĖE ėe ĠG ġg İI ŻZ żz ȦA ȧa ȮO ȯo ḂB ḃb ḊD ḋd ḞF ḟf ḢH ḣh ṀM ṁm ṄN ṅn ṖP ṗp ṘR "
     U"ṙr ṠS ṡs ṤŚ ṥś ṦŠ ṧš ṨṢ ṩṣ ṪT ṫt ẆW ẇw ẊX ẋx ẎY ẏy ẛſ "},
    {0x0308, /* diaeresis */
     U"ÄA ËE ÏI ÖO ÜU äa ëe ïi öo üu ÿy ŸY ΪΙ ΫΥ ϊι ϋυ ЁЕ ЇІ ёе їі ӒА ӓа ӚӘ ӛә ӜЖ ӝж ӞЗ ӟз "
     U"ӤИ ӥи ӦО ӧо ӪӨ ӫө ӬЭ ӭэ ӰУ ӱу ӴЧ ӵч ӸЫ ӹы ḦH ḧh ṎÕ ṏõ ṺŪ ṻū ẄW ẅw ẌX ẍx ẗt "},
    {0x0309, /* hook above */
     U"ẢA ảa ẨÂ ẩâ ẲĂ ẳă ẺE ẻe ỂÊ ểê ỈI ỉi ỎO ỏo ỔÔ ổô ỞƠ ởơ ỦU ủu ỬƯ ửư ỶY ỷy "},
    {0x030A, /* ring above */
     U"ÅA åa ŮU ůu ẘw ẙy "},
    {0x030B, /* double acute accent */
     U"ŐO őo ŰU űu ӲУ ӳу "},
    {0x030C, /* caron */
     U"ČC čc ĎD ďd ĚE ěe ĽL ľl ŇN ňn ŘR řr ŠS šs ŤT ťt ŽZ žz ǍA ǎa ǏI ǐi ǑO ǒo ǓU ǔu ǙÜ ǚü "
     U"ǦG ǧg ǨK ǩk ǰj ȞH ȟh "},
    {0x030F, /* double grave accent */
     U"ȀA ȁa ȄE ȅe ȈI ȉi ȌO ȍo ȐR ȑr ȔU ȕu "},
    {0x0311, /* inverted breve */
     U"ȂA ȃa ȆE ȇe ȊI ȋi ȎO ȏo ȒR ȓr ȖU ȗu "},
    {0x0313, /* comma above */
     U"ἀα ἈΑ ἐε ἘΕ ἠη ἨΗ ἰι ἸΙ ὀο ὈΟ ὐυ ὠω ὨΩ ῤρ "},
    {0x0314, /* reversed comma above */
     U"ἁα ἉΑ ἑε ἙΕ ἡη ἩΗ ἱι ἹΙ ὁο ὉΟ ὑυ ὙΥ ὡω ὩΩ ῥρ ῬΡ "},
    {0x031B, /* horn */
     U"ƠO ơo ƯU ưu "},
    {0x0323, /* dot below */
     U"ḄB ḅb ḌD ḍd ḤH ḥh ḲK ḳk ḶL ḷl ṂM ṃm ṆN ṇn ṚR ṛr ṢS ṣs ṬT ṭt ṾV ṿv ẈW ẉw ẒZ ẓz ẠA ạa "
     U"ẸE ẹe ỊI ịi ỌO ọo ỢƠ ợơ ỤU ụu ỰƯ ựư ỴY ỵy "},
    {0x0324, /* diaeresis below */
     U"ṲU ṳu "},
    {0x0326, /* comma below */
     U"ȘS șs ȚT țt "},
    {0x0327, /* cedilla */
     U"ÇC çc ĢG ģg ĶK ķk ĻL ļl ŅN ņn ŖR ŗr ŞS şs ŢT ţt ȨE ȩe ḐD ḑd ḨH ḩh "},
    {0x0328, /* ogonek */
     U"ĄA ąa ĘE ęe ĮI įi ŲU ųu ǪO ǫo "},
    {0x0331, /* macron below */
     U"ḆB ḇb ḎD ḏd ḴK ḵk ḺL ḻl ṈN ṉn ṞR ṟr ṮT ṯt ẔZ ẕz ẖh "},
    {0x0342, /* greek perispomeni */
     U"ἆἀ ἇἁ ἎἈ ἏἉ ἦἠ ἧἡ ἮἨ ἯἩ ἶἰ ἷἱ ἾἸ ἿἹ ὖὐ ὗὑ ὟὙ ὦὠ ὧὡ ὮὨ ὯὩ ᾶα ῆη ῖι ῗϊ ῦυ ῧϋ ῶω "},
    {0x0345, /* greek ypogegrammeni */
     U"ᾀἀ ᾁἁ ᾂἂ ᾃἃ ᾄἄ ᾅἅ ᾆἆ ᾇἇ ᾈἈ ᾉἉ ᾊἊ ᾋἋ ᾌἌ ᾍἍ ᾎἎ ᾏἏ ᾐἠ ᾑἡ ᾒἢ ᾓἣ ᾔἤ ᾕἥ ᾖἦ ᾗἧ ᾘἨ ᾙἩ ᾚἪ ᾛἫ "
     U"ᾜἬ ᾝἭ ᾞἮ ᾟἯ ᾠὠ ᾡὡ ᾢὢ ᾣὣ ᾤὤ ᾥὥ ᾦὦ ᾧὧ ᾨὨ ᾩὩ ᾪὪ ᾫὫ ᾬὬ ᾭὭ ᾮὮ ᾯὯ ᾲὰ ᾳα ᾴά ᾷᾶ ᾼΑ ῂὴ ῃη ῄή "
     U"ῇῆ ῌΗ ῲὼ ῳω ῴώ ῷῶ ῼΩ "},
    {0, NULL},
};
/* clang-format on */
