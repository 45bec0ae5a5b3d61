import { words } from '../../base/values.ts';

/** The action names of Kodi 20 and 21. They take no arguments. */
export const ACTIONS = words(`
  analogfastforward analogmove analogmovexleft analogmovexright analogmoveydown analogmoveyup analogrewind
  analogseekback analogseekforward aspectratio audiodelay audiodelayminus audiodelayplus audionextlanguage
  audiotoggledigital back backspace bigstepback bigstepforward blue browsesubtitle channeldown channelnumberseparator
  channelup chapterorbigstepback chapterorbigstepforward close codecinfo contextmenu copy createbookmark
  createepisodebookmark cursorleft cursorright cyclesubtitle cycletonemapmethod decreasepar decreaserating
  decreasevisrating delete doubleclick down enter error fastforward filter filterclear filtersms2 filtersms3
  filtersms4 filtersms5 filtersms6 filtersms7 filtersms8 filtersms9 firstpage fullscreen green guiprofile hdrtoggle
  highlight increasepar increaserating increasevisrating info jumpsms2 jumpsms3 jumpsms4 jumpsms5 jumpsms6 jumpsms7
  jumpsms8 jumpsms9 lastpage left leftclick lockpreset longclick longpress menu middleclick mousedrag mousedragend
  mousemove move moveitemdown moveitemup mute nextcalibration nextchannelgroup nextletter nextpicture nextpreset
  nextresolution nextscene nextstereomode nextsubtitle noop number0 number1 number2 number3 number4 number5 number6
  number7 number8 number9 osd pagedown pageup pangesture parentdir parentfolder pause play playerdebug
  playerdebugvideo playerprocessinfo playerprogramselect playerresolutionselect playlist playnext playpause playpvr
  playpvrradio playpvrtv previouschannelgroup previousmenu previouspicture previouspreset previousscene
  previousstereomode prevletter queue randompreset record red reloadkeymaps rename resetcalibration rewind right
  rightclick rotate rotateccw rotategesture scanitem screenshot scrolldown scrollup select setrating
  settingslevelchange settingsreset shift showpreset showsubtitles showtime showtimerrule showvideomenu skipnext
  skipprevious smallstepback stepback stepforward stereomode stereomodetomono stop subtitlealign subtitledelay
  subtitledelayminus subtitledelayplus subtitleshiftdown subtitleshiftup swipedown swipeleft swiperight swipeup
  switchplayer symbols tap tempodown tempoup togglecommskip togglefont togglefullscreen togglestereomode togglewatched
  up verticalshiftdown verticalshiftup videonextstream voicerecognizer volampdown volampup volumeamplification
  volumedown volumeup wheeldown wheelup yellow zoomgesture zoomin zoomlevel1 zoomlevel2 zoomlevel3 zoomlevel4
  zoomlevel5 zoomlevel6 zoomlevel7 zoomlevel8 zoomlevel9 zoomnormal zoomout
`);

/** The built-in functions of Kodi 20 and 21, on any platform. */
export const BUILTINS = words(`
  action activatescreensaver activatewindow activatewindowandfocus addon.default.opensettings addon.default.set
  addon.opensettings alarmclock cancelalarm cecactivatesource cecstandby cectogglestate cleanlibrary clearproperty
  container.nextsortmethod container.nextviewmode container.previoussortmethod container.previousviewmode
  container.refresh container.setsortdirection container.setsortmethod container.setviewmode container.update
  control.message control.move control.setfocus dialog.close ejecttray enableaddon exportlibrary exportlibrary2
  extract hibernate inhibitidleshutdown inhibitscreensaver installaddon installfromzip loadprofile mastermode minimize
  mute notification notifyall pagedown pageup playdisc playdvd playercontrol playlist.clear playlist.playoffset
  playmedia playwith powerdown pvr.epggridcontrol pvr.searchmissingchannelicons pvr.seekpercentage
  pvr.togglerecordplayingchannel queuemedia quit reboot recursiveslideshow refreshrss reloadskin replacewindow
  replacewindowandfocus reset resetscreensaver restart restartapp ripcd runaddon runapplescript runplugin runscript
  seek sendclick setfocus setguilanguage setproperty setstereomode setvolume showpicture shutdown skin.reset
  skin.resetsettings skin.selectbool skin.setaddon skin.setbool skin.setcolor skin.setfile skin.setimage
  skin.setnumeric skin.setpath skin.setstring skin.theme skin.timerstart skin.timerstop skin.toggledebug
  skin.togglesetting slideshow startandroidactivity stopscript subtitleshiftdown subtitleshiftup suspend system.exec
  system.execwait system.logoff takescreenshot toggledebug toggledirtyregionvisualization toggledpms unloadskin
  updateaddonrepos updatelibrary updatelocaladdons videolibrary.search wakeonlan weather.locationnext
  weather.locationprevious weather.locationset weather.refresh
`);
