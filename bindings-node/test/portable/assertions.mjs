function show(value) {
  return JSON.stringify(value, (_, field) => {
    if (typeof field === "bigint") return `${field}n`;
    const isTable = typeof field === "object" && field !== null && !Array.isArray(field);
    return isTable ? Object.fromEntries(Object.entries(field).sort()) : field;
  });
}

export function same(found, expected) {
  if (show(found) !== show(expected)) throw new Error(`${show(found)} is not ${show(expected)}`);
}

export function refused({ code, message }, action) {
  try {
    action();
  } catch (error) {
    if (error.code === code && error.message.includes(message)) return;
    throw new Error(`expected ${code} with "${message}", not ${error.code}: ${error.message}`);
  }
  throw new Error(`expected ${code}, but nothing was thrown`);
}
