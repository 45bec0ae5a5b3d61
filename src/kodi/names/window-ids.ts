import { words } from '../../base/values.ts';

function table(text: string): ReadonlyMap<string, number> {
  return new Map(words(text).map((entry) => [entry.slice(0, entry.indexOf('=')), Number(entry.split('=')[1])]));
}

/** The windows of Kodi 19 to 22. Where an id has two names, the usual one is first. */
export const WINDOW_IDS = table(`
  home=10000 programs=10001 pictures=10002 filemanager=10003 settings=10004 systeminfo=10007 screencalibration=10011
  systemsettings=10016 servicesettings=10018 pvrsettings=10021 gamesettings=10022 videos=10025 videoplaylist=10028
  loginscreen=10029 playersettings=10030 mediasettings=10031 interfacesettings=10032 appearancesettings=10032
  profiles=10034 skinsettings=10035 addonbrowser=10040 eventlog=10050 favouritesbrowser=10060 yesnodialog=10100
  progressdialog=10101 virtualkeyboard=10103 volumebar=10104 submenu=10105 contextmenu=10106 notification=10107
  numericinput=10109 gamepadinput=10110 shutdownmenu=10111 playercontrols=10114 seekbar=10115 playerprocessinfo=10116
  musicosd=10120 visualisationpresetlist=10122 osdvideosettings=10123 osdaudiosettings=10124 videobookmarks=10125
  filebrowser=10126 networksetup=10128 mediasource=10129 profilesettings=10130 locksettings=10131
  contentsettings=10132 libexportsettings=10133 favourites=10134 songinformation=10135 smartplaylisteditor=10136
  smartplaylistrule=10137 busydialog=10138 pictureinfo=10139 addonsettings=10140 fullscreeninfo=10142
  sliderdialog=10145 addoninformation=10146 textviewer=10147
  peripherals=10149 peripheralsettings=10150 extendedprogressdialog=10151
  mediafilter=10152 subtitlesearch=10153 osdcmssettings=10157 infoprovidersettings=10158 osdsubtitlesettings=10159
  busydialognocancel=10160 musicplaylist=10500 music=10502 musicplaylisteditor=10503 teletext=10550
  pvrosdteletext=10550 pvrguideinfo=10600 pvrrecordinginfo=10601 pvrtimersetting=10602 pvrgroupmanager=10603
  pvrchannelmanager=10604 pvrguidesearch=10605 pvrchannelscan=10606 pvrupdateprogress=10607 pvrosdchannels=10608
  pvrchannelguide=10609 pvrosdguide=10609 pvrradiordsinfo=10610 pvrguidecontrols=10613 tvchannels=10700
  tvrecordings=10701 tvguide=10702 tvtimers=10703 tvsearch=10704 radiochannels=10705 radiorecordings=10706
  radioguide=10707 radiotimers=10708 radiosearch=10709 tvtimerrules=10710 radiotimerrules=10711
  tvproviders=10712 radioproviders=10713 fullscreenlivetv=10800
  fullscreenradio=10801 fullscreenlivetvpreview=10802 fullscreenradiopreview=10803 fullscreenlivetvinput=10804
  fullscreenradioinput=10805 gamecontrollers=10820 games=10821 gameosd=10822 gamevideofilter=10823
  gamestretchmode=10824 gamevolume=10825 gameadvancedsettings=10826 gamevideorotation=10827 gameports=10828
  ingamesaves=10829 gamesaves=10830 gameagents=10831 selectdialog=12000 musicinformation=12001 okdialog=12002
  movieinformation=12003 managevideoversions=12004 fullscreenvideo=12005 visualisation=12006 slideshow=12007
  dialogcolorpicker=12008 selectvideoversion=12015 selectvideoextra=12016 managevideoextras=12017
  videoselectdialog=12300 audioselectdialog=12301 subtitleselectdialog=12302 weather=12600
  screensaver=12900 videoosd=12901 videomenu=12902 videotimeseek=12905 fullscreengame=12906 splash=12997
  startwindow=12998 startup=12999 addon=14000
`);

/** Names that Kodi has dropped, and that old keymaps still use, for windows that were only renamed or merged. */
export const FORMER_WINDOW_IDS = table(`
  scripts=10001 files=10003 guicalibration=10011 networksettings=10018 tvsettings=10021 video=10025 videofiles=10025
  videolibrary=10025 infodialog=10107 musicfiles=10502 musiclibrary=10502
`);
