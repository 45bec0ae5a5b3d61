// The names of HDMI-CEC, and what steps may ask of a CEC device.

/** The bytes of a CEC frame: sender and receiver, then an opcode and its operands. */
export type Frame = readonly number[];

export const Opcode = {
  FeatureAbort: 0x00,
  ImageViewOn: 0x04,
  TextViewOn: 0x0d,
  GiveDeckStatus: 0x1a,
  DeckStatus: 0x1b,
  SetMenuLanguage: 0x32,
  Standby: 0x36,
  Play: 0x41,
  DeckControl: 0x42,
  KeyPressed: 0x44,
  KeyReleased: 0x45,
  GiveName: 0x46,
  Name: 0x47,
  ShowText: 0x64,
  RequestSystemAudio: 0x70,
  GiveAudioStatus: 0x71,
  SetSystemAudio: 0x72,
  AudioStatus: 0x7a,
  GiveSystemAudioStatus: 0x7d,
  SystemAudioStatus: 0x7e,
  RoutingChange: 0x80,
  RoutingInformation: 0x81,
  ActiveSource: 0x82,
  GivePhysicalAddress: 0x83,
  PhysicalAddress: 0x84,
  RequestActiveSource: 0x85,
  SetStreamPath: 0x86,
  Vendor: 0x87,
  VendorCommand: 0x89,
  VendorKeyPressed: 0x8a,
  VendorKeyReleased: 0x8b,
  GiveVendor: 0x8c,
  MenuRequest: 0x8d,
  MenuStatus: 0x8e,
  GivePowerStatus: 0x8f,
  PowerStatus: 0x90,
  GetMenuLanguage: 0x91,
  InactiveSource: 0x9d,
  Version: 0x9e,
  GetVersion: 0x9f,
  VendorCommandWithId: 0xa0,
  Abort: 0xff,
} as const;

/** The devices of a CEC bus, by logical address. */
export const CEC_DEVICES =
  'tv recorder1 recorder2 tuner1 playback1 audio tuner2 tuner3 playback2 recorder3 tuner4 playback3 backup1 backup2 specific all'.split(
    ' ',
  );
export const [TV, AUDIO, BROADCAST] = [0, 5, 15];
/** What is known of each, as `cec.DEVICE.FIELD`. */
export const CEC_FIELDS = ['power', 'name', 'vendor', 'address', 'version', 'deck', 'volume', 'muted'] as const;

export type CecCommand =
  | { do: 'on' | 'standby' | 'toggle'; to: number }
  /** With no `to`: the receiver if one is on, else the TV. */
  | { do: 'volume up' | 'volume down' | 'mute'; to?: number | undefined }
  | { do: 'input'; port: number }
  | { do: 'active' }
  | { do: 'frame'; frame: number[] };

export interface CecOutput {
  /** False while there is no adapter to send with. */
  readonly ready: boolean;
  /** A screen that has no CEC is as silent as a TV that is off. */
  readonly hasHeardTv: boolean;
  /** Resolves when the bus is free for the next command. */
  send(command: CecCommand): Promise<void>;
}
