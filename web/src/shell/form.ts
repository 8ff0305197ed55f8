// Moves a form's named fields to and from the URL. The markup holds the defaults and the limits.
type Field = HTMLInputElement | HTMLSelectElement;

function fieldsOf(form: HTMLElement): Field[] {
  return [...form.querySelectorAll<Field>("input[name], select[name]")];
}

function defaultOf(field: Field): string {
  if (field instanceof HTMLInputElement) return field.defaultValue;
  return ([...field.options].find((option) => option.defaultSelected) ?? field.options[0]).value;
}

/** A setting that is absent, or that its field does not accept, gives way to the default. */
export function fillForm(form: HTMLElement, settings: URLSearchParams): void {
  for (const field of fieldsOf(form)) {
    const value = settings.get(field.name) ?? defaultOf(field);
    field.value = value;
    if (field.value !== value || !field.validity.valid) field.value = defaultOf(field);
  }
}

/** The fields that differ from their defaults. */
export function changedFields(form: HTMLElement): URLSearchParams {
  const changed = fieldsOf(form).filter((field) => field.value !== defaultOf(field));
  return new URLSearchParams(changed.map(({ name, value }) => [name, value]));
}

export function fieldValues(form: HTMLElement): Record<string, string> {
  return Object.fromEntries(fieldsOf(form).map(({ name, value }) => [name, value]));
}
