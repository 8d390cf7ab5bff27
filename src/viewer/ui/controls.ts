import { parseSetting, type Settings } from '../settings.js';

type Control = HTMLInputElement | HTMLSelectElement;

/** A control's `name` is that of its setting. */
const controls = [...document.querySelectorAll<Control>('input[name], select[name]')];

export function listenToControls(change: (changes: Partial<Settings>) => void): void {
  for (const control of controls) {
    control.addEventListener('change', () => {
      const text = control.type === 'checkbox' ? String((control as HTMLInputElement).checked) : control.value;
      change(parseSetting(control.name as keyof Settings, text));
    });
  }
}

export function showSettings(settings: Settings): void {
  for (const control of controls) {
    const text = String(settings[control.name as keyof Settings]);
    if (control instanceof HTMLSelectElement) control.value = text;
    else control.checked = text === (control.type === 'radio' ? control.value : 'true');
  }
}
