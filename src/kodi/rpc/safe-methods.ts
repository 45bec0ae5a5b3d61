// Which JSON-RPC methods the bridge may call.
//
// Some methods make Kodi's JSON-RPC thread wait for its main thread. When Kodi changes profile, logs off or has its
// remote control settings changed, the main thread waits for the JSON-RPC thread to end. If the two meet, Kodi is frozen
// for good. Among such methods are XBMC.GetInfoBooleans, XBMC.GetInfoLabels, Player.PlayPause and Playlist.GetItems.

/** Methods that never wait for the main thread. test/real/profiles.test.ts holds each to that, on real Kodi. */
export const SAFE_METHODS = [
  'Addons.GetAddonDetails',
  'Application.GetProperties',
  'AudioLibrary.GetSongDetails',
  'AudioLibrary.GetSongs',
  'GUI.GetProperties',
  'GUI.ShowNotification',
  'Input.ExecuteAction',
  'Input.SendText',
  'JSONRPC.NotifyAll',
  'JSONRPC.Ping',
  'Player.GetActivePlayers',
  'Player.GetItem',
  'Player.GetProperties',
  'Player.Open',
  'Player.SetAudioStream',
  'Player.SetSpeed',
  'Player.SetSubtitle',
  'Playlist.Add',
  'Playlist.Remove',
  'Profiles.GetProfiles',
  'Textures.GetTextures',
  'Textures.RemoveTexture',
  'VideoLibrary.GetEpisodeDetails',
  'VideoLibrary.GetMovieDetails',
  'VideoLibrary.GetMusicVideoDetails',
] as const;

export type SafeMethod = (typeof SAFE_METHODS)[number];
