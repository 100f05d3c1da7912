export const weightOf = (items) => items.reduce((total, item) => total + item.weight * item.quantity, 0);

export const needsFreight = (items) => weightOf(items) > 30;
